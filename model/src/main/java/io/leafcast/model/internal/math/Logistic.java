package io.leafcast.model.internal.math;

import java.util.stream.IntStream;

/**
 * The logistic function and its loss, with the same bits on every machine. {@code Math.exp} and
 * {@code Math.log} may differ between processors, and {@code StrictMath.log1p} is a native call.
 */
public final class Logistic {
  private static final double LN_2 = 0.6931471805599453;
  private static final double SQRT_2 = 1.4142135623730951;

  /** 1/1, 1/3, 1/5…: enough terms of the series for a double's precision. */
  private static final double[] SERIES =
      IntStream.range(0, 11).mapToDouble(term -> 1.0 / (2 * term + 1)).toArray();

  private Logistic() {}

  public static double probability(double margin) {
    return 1 / (1 + StrictMath.exp(-margin));
  }

  /** The log loss of one row, finite for every finite margin. */
  public static double loss(double margin, boolean positive) {
    double against = positive ? -margin : margin;
    return Math.max(against, 0) + log1p(StrictMath.exp(-Math.abs(against)));
  }

  /** ln(1 + x) for x ≥ 0, by ln m = 2 artanh((m − 1) / (m + 1)) on the mantissa. */
  public static double log1p(double x) {
    double sum = 1 + x;
    if (sum == 1 || !Double.isFinite(sum)) {
      return x;
    }
    int exponent = Math.getExponent(sum * (SQRT_2 / 2)) + 1;
    double mantissa = Math.scalb(sum, -exponent);
    double ratio = (mantissa - 1) / (mantissa + 1);
    double series = 0;
    for (int term = SERIES.length - 1; term >= 0; term--) {
      series = series * (ratio * ratio) + SERIES[term];
    }
    // The last factor gives back what rounding 1 + x lost.
    return (exponent * LN_2 + 2 * ratio * series) * (x / (sum - 1));
  }
}
