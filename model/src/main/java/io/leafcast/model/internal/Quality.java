package io.leafcast.model.internal;

import java.util.Arrays;
import java.util.BitSet;

/** Collects margins with their labels and weights, and measures them exactly. */
public final class Quality {
  private double[] margins = new double[1024];
  private double[] weights = new double[1024];
  private final BitSet positives = new BitSet();
  private int rows;

  public void add(double margin, boolean positive, double weight) {
    if (rows == margins.length) {
      margins = Arrays.copyOf(margins, rows + rows / 2);
      weights = Arrays.copyOf(weights, margins.length);
    }
    margins[rows] = margin + 0.0;
    weights[rows] = weight;
    positives.set(rows++, positive);
  }

  /**
   * The figures so far. Normalized entropy compares with always answering {@code baseRate}, the
   * share of positives in training; where that is NaN, with these rows' own share.
   */
  public Figures figures(double baseRate) {
    double total = 0;
    double positive = 0;
    double expected = 0;
    double loss = 0;
    for (int row = 0; row < rows; row++) {
      total += weights[row];
      positive += positives.get(row) ? weights[row] : 0;
      expected += weights[row] * Logistic.probability(margins[row]);
      loss += weights[row] * Logistic.loss(margins[row], positives.get(row));
    }
    double rate = Double.isNaN(baseRate) ? positive / total : baseRate;
    double baseLoss = -positive * Math.log(rate) - (total - positive) * Math.log1p(-rate);
    return new Figures(
        rows,
        positives.cardinality(),
        auc(),
        loss / total,
        baseLoss > 0 && Double.isFinite(baseLoss) ? loss / baseLoss : Double.NaN,
        positive > 0 ? expected / positive : Double.NaN);
  }

  /** The chance that a positive outranks a negative, with a tie as half. */
  private double auc() {
    double[] sorted = Arrays.copyOf(margins, rows);
    Arrays.sort(sorted);
    // Equal margins all find the same index, so each index gathers one whole tie.
    var positiveAt = new double[rows];
    var negativeAt = new double[rows];
    for (int row = 0; row < rows; row++) {
      double[] side = positives.get(row) ? positiveAt : negativeAt;
      side[Arrays.binarySearch(sorted, margins[row])] += weights[row];
    }
    double negative = 0;
    double positive = 0;
    double wins = 0;
    for (int rank = 0; rank < rows; rank++) {
      wins += positiveAt[rank] * (negative + negativeAt[rank] / 2);
      negative += negativeAt[rank];
      positive += positiveAt[rank];
    }
    return wins / (positive * negative);
  }
}
