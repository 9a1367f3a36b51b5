package io.leafcast.trainer.internal.maturity;

import io.leafcast.model.internal.definition.Thresholds;
import java.io.Serializable;
import java.util.stream.DoubleStream;

/**
 * How long the labels of one kind take to become known. The newest rows can show only short delays,
 * so it takes Lynden-Bell's estimate, which allows for that.
 *
 * @param delays in ascending order
 * @param shares for each delay, the share of the labels that take no longer
 */
record LabelDelays(double[] delays, double[] shares) implements Serializable {
  /**
   * @param known each label's delay, which is no longer than its age
   * @param ages how long each one's event lies before the data's end
   */
  static LabelDelays of(double[] known, double[] ages) {
    double[] delays = DoubleStream.of(known).sorted().toArray();
    double[] byAge = DoubleStream.of(ages).sorted().toArray();
    var shares = new double[delays.length];
    double share = 1;
    for (int i = delays.length - 1; i >= 0; i--) {
      shares[i] = share;
      // These took no longer, and are old enough that such a delay would have been seen.
      int atRisk = i + 1 - Thresholds.countBelow(byAge, delays[i]);
      share *= 1 - 1.0 / (Math.max(1, atRisk) + 1);
    }
    return new LabelDelays(delays, shares);
  }

  /** The share of the labels that are known once their events are so old. */
  double knownAt(double age) {
    int known = Thresholds.countBelow(delays, Math.nextUp(age));
    return known == delays.length ? 1 : known == 0 ? 0 : shares[known - 1];
  }

  /** The delay within which a share of the labels is known. */
  double within(double share) {
    return delays[Math.min(delays.length - 1, Thresholds.countBelow(shares, share))];
  }
}
