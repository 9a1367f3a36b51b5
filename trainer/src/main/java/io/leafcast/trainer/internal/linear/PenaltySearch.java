package io.leafcast.trainer.internal.linear;

import io.leafcast.trainer.internal.features.LinearInput;
import io.leafcast.trainer.internal.solver.Lbfgs;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Chooses strengths by their loss on validation rows. That loss is smooth, so the search walks
 * downhill, one group at a time, and starts each fit from the best so far.
 */
final class PenaltySearch {
  private static final double[] LADDER = {
    0.03, 0.1, 0.3, 1, 3, 10, 30, 100, 300, 1e3, 3e3, 1e4, 3e4
  };
  private static final Lbfgs.Limits ROUGH = new Lbfgs.Limits(50, 5e-5);

  /** A smaller share of the loss than this is within the error of a rough fit. */
  private static final double WORTHWHILE = 1e-4;

  /** Rows to fit on, and rows to judge by. */
  record Split(DesignMatrix fit, DesignMatrix validation) {
    void release() {
      fit.release();
      validation.release();
    }
  }

  /** Strengths with their coefficients on each split, and their loss over all. */
  record Trial(Penalties strengths, List<double[]> coefficients, double loss) {
    boolean beats(Trial other) {
      return loss < other.loss * (1 - WORTHWHILE);
    }
  }

  private final List<Split> splits;
  private final Runnable progress;

  PenaltySearch(List<Split> splits, Runnable progress) {
    this.splits = splits;
    this.progress = progress;
  }

  Trial trial(Penalties strengths, @Nullable Trial near) {
    progress.run();
    var coefficients = new ArrayList<double[]>();
    double loss = 0;
    for (int i = 0; i < splits.size(); i++) {
      coefficients.add(
          splits
              .get(i)
              .fit()
              .fit(strengths, near == null ? new double[0] : near.coefficients().get(i), ROUGH));
      loss += splits.get(i).validation().loss(strengths, coefficients.get(i));
    }
    return new Trial(strengths, coefficients, loss);
  }

  /** Steps down the ladder while that helps; if the first step does not, steps up it. */
  Trial walk(Trial start, LinearInput.Group group) {
    int from = Arrays.binarySearch(LADDER, start.strengths().of(group));
    if (from < 0 || !splits.get(0).fit().has(group)) {
      return start;
    }
    Trial weaker = walk(start, group, from, -1);
    return weaker.beats(start) ? weaker : walk(start, group, from, 1);
  }

  private Trial walk(Trial start, LinearInput.Group group, int from, int step) {
    Trial best = start;
    for (int rung = from + step; rung >= 0 && rung < LADDER.length; rung += step) {
      Trial next = trial(best.strengths().with(group, LADDER[rung]), best);
      if (!next.beats(best)) {
        break;
      }
      best = next;
    }
    return best;
  }

  /** Brings in a group that was left out, if that helps at some strength. */
  Trial admit(Trial without, LinearInput.Group group, double strength, boolean walks) {
    if (!splits.get(0).fit().has(group)) {
      return without;
    }
    Trial with = trial(without.strengths().with(group, strength), without);
    with = walks && with.loss() < without.loss() ? walk(with, group) : with;
    return with.beats(without) ? with : without;
  }
}
