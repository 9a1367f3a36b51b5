package io.leafcast.benchmarks.internal.harness;

import java.util.Collection;
import java.util.Locale;

/** One figure from several JVM starts. */
public record Spread(double median, double least, double most) {
  /** Every figure comes from this many starts. */
  public static final int STARTS = 3;

  public static Spread of(Collection<Double> figures) {
    double[] sorted = figures.stream().mapToDouble(figure -> figure).sorted().toArray();
    double median = (sorted[sorted.length / 2] + sorted[(sorted.length - 1) / 2]) / 2;
    return new Spread(median, sorted[0], sorted[sorted.length - 1]);
  }

  /** The median with the range, in the given count of decimals. */
  public String text(int decimals) {
    String number = "%,." + decimals + "f";
    return String.format(
        Locale.ROOT, number + " (" + number + "–" + number + ")", median, least, most);
  }
}
