package io.leafcast.model;

import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.RowScorer;
import java.util.Arrays;

/** What a model says about one row. */
public final class Prediction {
  private final double probability;
  private final double margin;
  private final boolean positive;
  private final double treeProbability;
  private final int[] leafOffsets;
  private final int[] leaves;
  private final int missing;
  private final int unseen;

  Prediction(FeatureRow row, RowScorer scored) {
    missing = row.missing();
    unseen = row.unseen();
    probability = scored.probability();
    margin = scored.margin();
    positive = scored.isPositive();
    treeProbability = scored.treeProbability();
    leafOffsets = scored.leafOffsets();
    leaves = scored.leaves().clone();
  }

  /** Returns the probability of the positive label. */
  public double probability() {
    return probability;
  }

  /** Returns the log-odds. */
  public double margin() {
    return margin;
  }

  /** Returns whether the probability is above the model's threshold. */
  public boolean isPositive() {
    return positive;
  }

  /** Returns the probability from the trees alone, without the linear layer. */
  public double treeProbability() {
    return treeProbability;
  }

  /** Returns for each tree the number of the row's leaf, counted in preorder from 0. */
  public int[] leaves() {
    return leaves.clone();
  }

  /** Returns for each tree the leaf's number plus the leaf count of all earlier trees. */
  public int[] oneHot() {
    var positions = new int[leaves.length];
    Arrays.setAll(positions, tree -> leafOffsets[tree] + leaves[tree]);
    return positions;
  }

  /** Returns how many of the model's columns had no value in the row. */
  public int missing() {
    return missing;
  }

  /** Returns how many columns held a category that training did not see. */
  public int unseen() {
    return unseen;
  }

  @Override
  public String toString() {
    return "Prediction[probability=" + probability + ", leaves=" + Arrays.toString(leaves) + "]";
  }
}
