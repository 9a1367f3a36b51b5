package io.leafcast.trainer.internal.solver;

/** What a coefficient w adds to the summed loss: l2 · w² / 2 + l1 · |w|. */
public record Penalty(double l2, double l1) {
  public static final Penalty HELD_AT_ZERO = ridge(Double.POSITIVE_INFINITY);

  public static Penalty ridge(double l2) {
    return new Penalty(l2, 0);
  }
}
