package io.leafcast.model.internal.quality;

import io.leafcast.model.internal.math.Logistic;
import java.util.Arrays;

/**
 * Labelled rows sorted by margin, highest first. Rows of equal margin are merged.
 *
 * @param positives the weight of the positive rows at each margin
 * @param losses the money that those rows lose unless they raise an alert
 */
public record RankedRows(
    double[] margins, double[] positives, double[] negatives, double[] losses) {
  public RankedRows(double[] margins, double[] positives, double[] negatives) {
    this(margins, positives, negatives, new double[margins.length]);
  }

  /** The weights of the four outcomes at one threshold. A measure with no rows to go by is NaN. */
  public record Confusion(
      double truePositives, double falsePositives, double falseNegatives, double trueNegatives) {
    public double accuracy() {
      return (truePositives + trueNegatives)
          / (truePositives + falsePositives + falseNegatives + trueNegatives);
    }

    public double precision() {
      return truePositives / (truePositives + falsePositives);
    }

    public double recall() {
      return truePositives / (truePositives + falseNegatives);
    }

    /** The share of rows that are predicted positive. */
    public double alertShare() {
      return (truePositives + falsePositives)
          / (truePositives + falsePositives + falseNegatives + trueNegatives);
    }

    /** The same, with the negative label taken as the positive one. */
    @SuppressWarnings("ArgumentSelectionDefectChecker") // The swap is its purpose.
    public Confusion mirrored() {
      return new Confusion(trueNegatives, falseNegatives, falsePositives, truePositives);
    }
  }

  public double positiveWeight() {
    return Arrays.stream(positives).sum();
  }

  public double negativeWeight() {
    return Arrays.stream(negatives).sum();
  }

  public double weight() {
    return positiveWeight() + negativeWeight();
  }

  /** The chance that a positive outranks a negative, with a tie as half. */
  public double auc() {
    double positive = 0;
    double negative = 0;
    double wins = 0;
    for (int rank = 0; rank < margins.length; rank++) {
      wins += negatives[rank] * (positive + positives[rank] / 2);
      positive += positives[rank];
      negative += negatives[rank];
    }
    return wins / (positive * negative);
  }

  /** The area under the precision-recall curve, as steps: the mean precision over the positives. */
  public double averagePrecision() {
    double positive = 0;
    double all = 0;
    double sum = 0;
    for (int rank = 0; rank < margins.length; rank++) {
      positive += positives[rank];
      all += positives[rank] + negatives[rank];
      sum += positives[rank] == 0 ? 0 : positives[rank] * positive / all;
    }
    return sum / positive;
  }

  /**
   * Returns the confusion matrix, where a probability above the threshold is a positive prediction.
   */
  public Confusion confusion(double threshold) {
    int cut = alerts(threshold);
    return new Confusion(
        Arrays.stream(positives, 0, cut).sum(),
        Arrays.stream(negatives, 0, cut).sum(),
        Arrays.stream(positives, cut, margins.length).sum(),
        Arrays.stream(negatives, cut, margins.length).sum());
  }

  /** The count of ranks whose probability is above the threshold. */
  public int alerts(double threshold) {
    int cut = 0;
    while (cut < margins.length && Logistic.probability(margins[cut]) > threshold) {
      cut++;
    }
    return cut;
  }
}
