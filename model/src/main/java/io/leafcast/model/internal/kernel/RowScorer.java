package io.leafcast.model.internal.kernel;

import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.schemas.internal.score.Score;
import java.util.function.IntToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Computes a row's leaves and margin from its slots, with no allocation. It is a scratch buffer:
 * the results, arrays included, are valid until the next row. Sums run in one fixed order, so their
 * bits never vary.
 */
public final class RowScorer {
  private final CompiledModel model;
  private final ForestKernel.Walker walker;
  private final int[] oneHot;
  private final int[] leaves;
  private final int[] termBuffer;
  private final IntToDoubleFunction treeMarginsOfBlock;

  /** The index of the row in its block, or -1 if it was walked by itself. */
  private int indexInBlock = -1;

  private double margin;
  private double leafSum;
  private double probability;

  RowScorer(CompiledModel model, IntToDoubleFunction treeMarginsOfBlock) {
    this.treeMarginsOfBlock = treeMarginsOfBlock;
    this.model = model;
    walker = model.kernel.newWalker();
    oneHot = new int[model.leafOffsets.length];
    leaves = new int[oneHot.length];
    termBuffer = model.terms.newBuffer();
  }

  public void score(double[] slots) {
    score(slots, null, 0);
  }

  public void score(FeatureRow row) {
    score(row.slots(), row.present(), row.presentCount());
  }

  /**
   * Scores a row that has only the first {@code count} columns in {@code present}. The result is
   * the same as without the list, but faster for a sparse row.
   */
  public void score(double[] slots, int @Nullable [] present, int count) {
    walk(slots);
    finish(slots, present, count);
  }

  /**
   * Fills all the fields of a score that the row and model decide. Call it after scoring the row.
   */
  public void fill(FeatureRow row, Score into, boolean withOneHot) {
    into.probability = probability;
    into.margin = margin;
    into.prediction = isPositive() ? 1 : 0;
    into.treeProbability = treeProbability();
    into.leaves = leaves;
    into.oneHot = withOneHot ? oneHot() : null;
    into.missing = row.missing();
    into.unseen = row.unseen();
    into.label = row.label();
    into.hasUnusableLabel = row.hasUnusableLabel();
    into.weight = row.weight();
    into.logLoss = into.label == Score.NO_LABEL ? 0 : Logistic.loss(margin, into.label == 1);
  }

  /**
   * Sets a score's reasons, which are the columns that moved the row's margin most. Call it after
   * scoring the row.
   */
  public void explain(FeatureRow row, int reasons, Score into) {
    into.reasons = reasons > 0 ? model.attribution().largest(row, leaves, reasons) : null;
    into.reasonsBase = reasons > 0 ? model.attribution().base() : 0;
  }

  public double margin() {
    return margin;
  }

  public double probability() {
    return probability;
  }

  public boolean isPositive() {
    return probability > model.definition().threshold();
  }

  public double treeMargin() {
    if (indexInBlock >= 0) {
      return treeMarginsOfBlock.applyAsDouble(indexInBlock);
    }
    double sum = model.definition().forest().baseMargin();
    for (int tree = 0; tree < leaves.length; tree++) {
      sum += model.leafValues[model.leafOffsets[tree] + leaves[tree]];
    }
    return sum;
  }

  public double treeProbability() {
    return model.isTreesAlone ? probability : Logistic.probability(treeMargin());
  }

  /** The one-hot position of each tree's leaf 0. Callers must not modify the array. */
  public int[] leafOffsets() {
    return model.leafOffsets;
  }

  public int[] leaves() {
    return leaves;
  }

  public int[] oneHot() {
    for (int tree = 0; tree < leaves.length; tree++) {
      oneHot[tree] = model.leafOffsets[tree] + leaves[tree];
    }
    return oneHot;
  }

  /** Finds the leaves, and adds their weights to the bias. */
  void walk(double[] slots) {
    indexInBlock = -1;
    walker.walk(slots, oneHot);
    LinearLayer linear = model.definition().linear();
    double[] leafWeights = linear.leafWeights();
    double sum = linear.bias();
    for (int position : oneHot) {
      sum += leafWeights[position];
    }
    // This is a separate loop so that the JIT compiler can vectorize it.
    int[] offsets = model.leafOffsets;
    for (int tree = 0; tree < leaves.length; tree++) {
      leaves[tree] = oneHot[tree] - offsets[tree];
    }
    leafSum = sum;
  }

  /** Takes one row's leaves, which are one byte of each long, and their summed weights. */
  void take(long[] leavesByTree, int index, double sum) {
    indexInBlock = index;
    int shift = Byte.SIZE * (index % Long.BYTES);
    for (int tree = 0; tree < leaves.length; tree++) {
      leaves[tree] = (int) (leavesByTree[tree] >>> shift) & 0xff;
    }
    leafSum = sum;
  }

  void finish(double[] slots, int @Nullable [] present, int count) {
    margin =
        present == null
            ? model.terms.addAll(leafSum, slots)
            : model.terms.add(leafSum, slots, present, count, termBuffer);
    probability = Logistic.probability(margin);
  }
}
