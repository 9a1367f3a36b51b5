package io.leafcast.model.internal.definition;

import io.leafcast.schemas.internal.bytes.MalformedException;
import java.util.Locale;

/** The conditions that a model's parts check of themselves. */
public final class ModelChecks {
  /** Keeps every sum of products of a model's numbers finite. */
  static final double LARGEST_WEIGHT = 1e100;

  private ModelChecks() {}

  public static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new MalformedException(otherwise);
    }
  }

  static void finite(String what, double... values) {
    within(Double.MAX_VALUE, what, values);
  }

  static void weights(String what, double... values) {
    within(LARGEST_WEIGHT, what, values);
  }

  public static void atMost(long count, int limit, String what) {
    if (count > limit) {
      throw new MalformedException(
          String.format(Locale.ROOT, "it has more than the limit of %,d %s", limit, what));
    }
  }

  private static void within(double limit, String what, double[] values) {
    for (double value : values) {
      if (!(Math.abs(value) <= limit)) {
        throw new MalformedException(what + " is " + value);
      }
    }
  }
}
