package io.leafcast.trainer.internal.linear;

/**
 * How the linear layer is fitted: as a correction to the trees' own margin times {@code factor},
 * with an L2 penalty for each group of features. An infinite leaf penalty leaves the leaves out.
 */
public record Recipe(
    double factor, double leafPenalty, double numberPenalty, double categoryPenalty) {
  boolean usesLeaves() {
    return Double.isFinite(leafPenalty);
  }
}
