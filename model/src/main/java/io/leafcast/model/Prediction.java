package io.leafcast.model;

import io.leafcast.model.internal.kernel.RowScorer;
import java.util.Arrays;

/** What a model says about one row. */
public final class Prediction {
  private final double probability;
  private final double margin;
  private final boolean positive;
  private final double treeProbability;
  private final int[] leaves;
  private final int[] oneHot;

  Prediction(RowScorer scored) {
    probability = scored.probability();
    margin = scored.margin();
    positive = scored.isPositive();
    treeProbability = scored.treeProbability();
    leaves = scored.leaves().clone();
    oneHot = scored.oneHot().clone();
  }

  public double probability() {
    return probability;
  }

  /** The log-odds. */
  public double margin() {
    return margin;
  }

  /** Whether the probability is above the model's threshold. */
  public boolean isPositive() {
    return positive;
  }

  /** The probability from the trees alone, without the linear layer. */
  public double treeProbability() {
    return treeProbability;
  }

  /** For each tree, the number of the row's leaf, counted in preorder from 0. */
  public int[] leaves() {
    return leaves.clone();
  }

  /** For each tree, the leaf's number plus the leaf count of all earlier trees. */
  public int[] oneHot() {
    return oneHot.clone();
  }

  @Override
  public String toString() {
    return "Prediction[probability=" + probability + ", leaves=" + Arrays.toString(leaves) + "]";
  }
}
