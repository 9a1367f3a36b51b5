package io.leafcast.report.internal.evaluation;

import io.leafcast.model.internal.history.Spans;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** How many rows come in a day. */
public final class Traffic {
  private Traffic() {}

  /**
   * The days that some times span, or NaN. The last time stands for one more step, as a date does
   * for its day.
   */
  public static double days(double[] times) {
    double[] sorted = withoutStrays(times);
    double step =
        IntStream.range(1, sorted.length)
            .mapToDouble(i -> sorted[i] - sorted[i - 1])
            .filter(gap -> gap > 0)
            .min()
            .orElse(Double.NaN);
    return sorted.length == 0
        ? Double.NaN
        : (sorted[sorted.length - 1] - sorted[0] + step) / Spans.DAY;
  }

  /**
   * Sorts the times, and leaves out the few that lie far from the rest, as those of wrong clocks
   * do.
   */
  public static double[] withoutStrays(double[] times) {
    double[] sorted = DoubleStream.of(times).filter(Double::isFinite).sorted().toArray();
    if (sorted.length == 0) {
      return sorted;
    }
    double low = sorted[sorted.length / 20];
    double high = sorted[sorted.length - 1 - sorted.length / 20];
    return DoubleStream.of(sorted)
        .filter(time -> time >= 2 * low - high && time <= 2 * high - low)
        .toArray();
  }
}
