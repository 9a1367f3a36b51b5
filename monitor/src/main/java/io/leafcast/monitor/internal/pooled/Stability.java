package io.leafcast.monitor.internal.pooled;

import java.util.Arrays;

/** The population stability index (PSI). */
public final class Stability {
  /** Keeps an empty bin from making the index infinite. */
  private static final double LEAST_SHARE = 1e-4;

  private Stability() {}

  /** Compares the counts in some bins with the shares that those had in training. */
  public static double index(double[] counts, double[] shares) {
    double total = Arrays.stream(counts).sum();
    double index = 0;
    for (int bin = 0; bin < counts.length; bin++) {
      double now = Math.max(counts[bin] / total, LEAST_SHARE);
      double then = Math.max(shares[bin], LEAST_SHARE);
      index += (now - then) * Math.log(now / then);
    }
    return index;
  }
}
