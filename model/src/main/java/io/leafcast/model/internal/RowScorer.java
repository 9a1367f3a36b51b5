package io.leafcast.model.internal;

import io.leafcast.schemas.internal.Score;

/**
 * Slots in, leaves and margin out, with no allocation. A scratch buffer: the results, arrays
 * included, hold until the next row. Sums run in one fixed order, so their bits never vary.
 */
public final class RowScorer {
  private final CompiledModel model;
  private final ForestKernel.Walker walker;
  private final int[] oneHot;
  private final int[] leaves;
  private final int[] termBuffer;
  private double margin;
  private double treeMargin;
  private double probability;

  RowScorer(CompiledModel model) {
    this.model = model;
    walker = model.kernel.newWalker();
    oneHot = new int[model.leafOffsets.length];
    leaves = new int[oneHot.length];
    termBuffer = model.terms.newBuffer();
  }

  public void score(double[] slots) {
    finish(model.terms.addAll(walk(slots), slots));
  }

  public void score(Row row) {
    score(row.slots(), row.present(), row.presentCount());
  }

  /**
   * The same result, sooner for a wide row that has only the first {@code count} listed columns.
   */
  public void score(double[] slots, int[] present, int count) {
    finish(model.terms.add(walk(slots), slots, present, count, termBuffer));
  }

  /** Scores a finished row, and fills all the fields of a score that the row and model decide. */
  public void score(Row row, Score into, boolean withOneHot) {
    score(row);
    into.probability = probability;
    into.margin = margin;
    into.prediction = isPositive() ? 1 : 0;
    into.treeProbability = treeProbability();
    into.leaves = leaves;
    into.oneHot = withOneHot ? oneHot : null;
    into.missing = row.missing();
    into.unseen = row.unseen();
    into.label = row.label();
    into.weight = row.weight();
    into.logLoss = into.label == Score.NO_LABEL ? 0 : Logistic.loss(margin, into.label == 1);
  }

  /**
   * Adds to a score the columns that moved the row's margin most. Call it after scoring the row.
   */
  public void explain(Row row, int reasons, Score into) {
    if (reasons > 0) {
      into.reasons = model.attribution().largest(row.slots(), leaves, reasons);
      into.reasonsBase = model.attribution().base();
    }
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
    return treeMargin;
  }

  public double treeProbability() {
    return Logistic.probability(treeMargin);
  }

  public int[] leaves() {
    return leaves;
  }

  public int[] oneHot() {
    return oneHot;
  }

  /** Finds the leaves, and returns the bias plus their weights. */
  private double walk(double[] slots) {
    walker.walk(slots, oneHot);
    LinearLayer linear = model.definition().linear();
    double[] leafWeights = linear.leafWeights();
    double sum = linear.bias();
    double treeSum = model.definition().forest().baseMargin();
    for (int tree = 0; tree < oneHot.length; tree++) {
      int position = oneHot[tree];
      sum += leafWeights[position];
      treeSum += model.leafValues[position];
      leaves[tree] = position - model.leafOffsets[tree];
    }
    treeMargin = treeSum;
    return sum;
  }

  private void finish(double sum) {
    margin = sum;
    probability = Logistic.probability(sum);
  }
}
