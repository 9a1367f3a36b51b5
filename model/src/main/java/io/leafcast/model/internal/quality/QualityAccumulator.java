package io.leafcast.model.internal.quality;

import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.math.Logistic;
import java.io.Serializable;
import java.util.Arrays;

/** Collects margins with their labels and weights, and measures them. Parts can be merged. */
public final class QualityAccumulator implements Serializable {
  private static final long serialVersionUID = 1;
  private static final double STEPS_PER_UNIT = 1024;

  private double[] margins = new double[16];

  /** Each row's weight, negated if its label is negative. */
  private double[] weights = new double[16];

  /**
   * For each row, its weight times what missing it would lose. It is empty until some row has a
   * loss.
   */
  private double[] losses = {};

  private int size;
  private long rows;
  private long positiveRows;
  private double total;
  private double positive;
  private double positiveSquares;
  private double negativeSquares;
  private double expected;
  private double loss;

  public void add(double margin, boolean isPositive, double weight) {
    add(margin, isPositive, weight, 0);
  }

  /** {@code amount} is what is lost if the row is positive and raises no alert. */
  public void add(double margin, boolean isPositive, double weight, double amount) {
    rank(margin, isPositive ? weight : -weight, isPositive ? weight * amount : 0);
    rows++;
    positiveRows += isPositive ? 1 : 0;
    total += weight;
    positive += isPositive ? weight : 0;
    positiveSquares += isPositive ? weight * weight : 0;
    negativeSquares += isPositive ? 0 : weight * weight;
    expected += weight * Logistic.probability(margin);
    loss += weight * Logistic.loss(margin, isPositive);
  }

  public QualityAccumulator merge(QualityAccumulator other) {
    for (int i = 0; i < other.size; i++) {
      rank(other.margins[i], other.weights[i], i < other.losses.length ? other.losses[i] : 0);
    }
    rows += other.rows;
    positiveRows += other.positiveRows;
    total += other.total;
    positive += other.positive;
    positiveSquares += other.positiveSquares;
    negativeSquares += other.negativeSquares;
    expected += other.expected;
    loss += other.loss;
    return this;
  }

  /** Bounds its memory by rounding margins to the nearest 1/1024. Only AUC becomes approximate. */
  public QualityAccumulator coarsen() {
    Arrays.setAll(margins, i -> Math.rint(margins[i] * STEPS_PER_UNIT) / STEPS_PER_UNIT + 0.0);
    RankedRows ranking = ranking();
    size = 0;
    losses = new double[0];
    margins = new double[2 * ranking.margins().length + 2];
    weights = new double[margins.length];
    for (int i = 0; i < ranking.margins().length; i++) {
      rank(ranking.margins()[i], ranking.positives()[i], ranking.losses()[i]);
      rank(ranking.margins()[i], -ranking.negatives()[i], 0);
    }
    return this;
  }

  /**
   * The figures so far. Normalized entropy compares with always answering {@code baseRate}, the
   * share of positives in training; where that is NaN, with these rows' own share.
   */
  public QualityMetrics figures(double baseRate) {
    return new QualityMetrics(
        rows,
        positiveRows,
        ranking().auc(),
        loss / total,
        normalized(loss, positive, total, baseRate),
        positive > 0 ? expected / positive : Double.NaN);
  }

  /** The normalized entropy of a summed loss, on rows of the given positive and total weight. */
  public static double normalized(double loss, double positive, double total, double baseRate) {
    double rate = Double.isNaN(baseRate) ? positive / total : baseRate;
    double baseLoss = baseLoss(positive, total, rate);
    return baseLoss > 0 && Double.isFinite(baseLoss) ? loss / baseLoss : Double.NaN;
  }

  /** The summed loss of always answering a rate. */
  public static double baseLoss(double positive, double total, double rate) {
    return -positive * Math.log(rate) - (total - positive) * Math.log1p(-rate);
  }

  /** How many rows of equal weight would tell as much as this label's rows do (Kish's formula). */
  public double effectiveRows(boolean ofPositives) {
    double weight = ofPositives ? positive : total - positive;
    double squares = ofPositives ? positiveSquares : negativeSquares;
    return squares > 0 ? weight * weight / squares : 0;
  }

  public RankedRows ranking() {
    double[] rising = Arrays.copyOf(margins, size);
    Arrays.sort(rising);
    int distinct = 0;
    for (int i = 0; i < size; i++) {
      if (i == 0 || rising[i] != rising[distinct - 1]) {
        rising[distinct++] = rising[i];
      }
    }
    var ranking = new RankedRows(new double[distinct], new double[distinct], new double[distinct]);
    for (int i = 0; i < size; i++) {
      int rank = distinct - 1 - Arrays.binarySearch(rising, 0, distinct, margins[i]);
      ranking.margins()[rank] = margins[i];
      double[] side = weights[i] > 0 ? ranking.positives() : ranking.negatives();
      side[rank] += Math.abs(weights[i]);
      ranking.losses()[rank] += i < losses.length ? losses[i] : 0;
    }
    return ranking;
  }

  private void rank(double margin, double signedWeight, double lost) {
    if (size == margins.length) {
      margins = Arrays.copyOf(margins, size + size / 2);
      weights = Arrays.copyOf(weights, margins.length);
    }
    if (lost != 0) {
      losses = size < losses.length ? losses : Arrays.copyOf(losses, margins.length);
      losses[size] = lost;
    }
    margins[size] = margin + 0.0;
    weights[size++] = signedWeight;
  }
}
