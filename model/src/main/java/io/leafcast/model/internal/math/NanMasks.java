package io.leafcast.model.internal.math;

/**
 * Handles missing values without a branch. Which of a row's values are missing cannot be predicted,
 * and a mispredicted branch costs more than most features do.
 */
public final class NanMasks {
  private static final long INFINITY = Double.doubleToRawLongBits(Double.POSITIVE_INFINITY);

  private NanMasks() {}

  /** Returns all ones for NaN, and 0 for any other value. */
  public static long of(double value) {
    return (INFINITY - (Double.doubleToRawLongBits(value) & Long.MAX_VALUE)) >> 63;
  }

  /** Returns {@code ifMissing} where the mask is all ones, and {@code otherwise} where it is 0. */
  public static double select(long mask, double ifMissing, double otherwise) {
    return Double.longBitsToDouble(
        (Double.doubleToRawLongBits(ifMissing) & mask)
            | (Double.doubleToRawLongBits(otherwise) & ~mask));
  }

  /** Returns the value at a code's index, or {@code ifMissing} where the code is NaN. */
  public static double lookUp(double[] values, double code, double ifMissing) {
    long mask = of(code);
    return select(mask, ifMissing, values[(int) select(mask, 0, code)]);
  }
}
