package io.leafcast.model.internal.definition;

/**
 * Works with the one numeric test that the kernels use, {@code x <= threshold} on doubles, and
 * converts XGBoost's test into it.
 */
public final class Thresholds {
  private Thresholds() {}

  /** The largest double x for which {@code (float) x < limit}, XGBoost's test, holds. */
  public static double fromFloatLessThan(float limit) {
    ModelChecks.require(limit > Float.NEGATIVE_INFINITY, "a threshold is NaN or -infinity");
    double midpoint = (unbounded(Math.nextDown(limit)) + unbounded(limit)) / 2;
    return (float) midpoint < limit ? midpoint : Math.nextDown(midpoint);
  }

  /**
   * Counts the edges below x, by a binary search with no branch on x: edge − x has its sign bit set
   * exactly when edge &lt; x. The edges must be finite, ascending and not −0.0. For NaN the count
   * means nothing.
   */
  public static int countBelow(double[] edges, double x) {
    if (edges.length == 0) {
      return 0;
    }
    int first = 0;
    for (int count = edges.length; count > 1; count -= count >>> 1) {
      int half = count >>> 1;
      first += half & (int) (Double.doubleToRawLongBits(edges[first + half - 1] - x) >> 63);
    }
    return first + (int) (Double.doubleToRawLongBits(edges[first] - x) >>> 63);
  }

  /** Rounding to a float treats infinity as the next power of two. */
  private static double unbounded(float value) {
    return Float.isInfinite(value) ? Math.copySign(0x1p128, value) : value;
  }
}
