package io.leafcast.report.internal.evaluation;

import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.definition.Review.Estimate;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.model.internal.quality.RankedRows;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;

/**
 * Gives figures their 95% confidence intervals. A bootstrap would call an AUC of 1 on two positives
 * certain, so each figure has a formula that holds for few rows: Newcombe's for the AUC, Wilson's
 * for shares, and the delta method for ratios of sums.
 */
public final class Intervals {
  public static final String AUC = "auc";
  public static final String PR_AUC = "prAuc";
  public static final String LOG_LOSS = "logLoss";
  public static final String ENTROPY = "normalizedEntropy";
  public static final String CALIBRATION = "calibration";
  public static final String PRECISION = "precision";
  public static final String RECALL = "recall";
  public static final String ALERT_SHARE = "alertShare";

  private static final double Z = 1.96;
  private static final int BISECTIONS = 50;

  private final RankedRows ranking;
  private final double positives;
  private final double negatives;

  /** The weight of a typical positive row. */
  private final double positiveUnit;

  private final double negativeUnit;

  /** How many standard errors of independent rows an interval reaches each way. */
  private final double z;

  private Intervals(QualityAccumulator rows, double designEffect) {
    z = Z * Math.sqrt(designEffect);
    ranking = rows.ranking();
    positives = rows.effectiveRows(true);
    negatives = rows.effectiveRows(false);
    positiveUnit = positives == 0 ? 0 : ranking.positiveWeight() / positives;
    negativeUnit = negatives == 0 ? 0 : ranking.negativeWeight() / negatives;
  }

  /**
   * Returns the estimates by name. A NaN base rate stands for the rows' own.
   *
   * @param designEffect how many times greater the variance is than that of independent rows
   */
  public static Map<String, Estimate> of(
      QualityAccumulator rows, double baseRate, double threshold, double designEffect) {
    var intervals = new Intervals(rows, designEffect);
    QualityMetrics figures = rows.figures(baseRate);
    RankedRows ranking = intervals.ranking;
    RankedRows.Confusion outcomes = ranking.confusion(threshold);
    double rate = Double.isNaN(baseRate) ? ranking.positiveWeight() / ranking.weight() : baseRate;
    return Map.of(
        AUC, intervals.auc(figures.auc()),
        PR_AUC, intervals.wilson(ranking.averagePrecision(), intervals.positives),
        LOG_LOSS, intervals.lossOver(figures.logLoss(), 1, 1),
        ENTROPY,
            intervals.lossOver(figures.normalizedEntropy(), -Math.log(rate), -Math.log1p(-rate)),
        CALIBRATION, intervals.calibration(figures.calibration()),
        PRECISION,
            intervals.wilson(
                outcomes.precision(),
                intervals.rows(outcomes.truePositives(), outcomes.falsePositives())),
        RECALL, intervals.wilson(outcomes.recall(), intervals.positives),
        ALERT_SHARE,
            intervals.wilson(
                outcomes.alertShare(),
                intervals.rows(ranking.positiveWeight(), ranking.negativeWeight())));
  }

  private Estimate auc(double auc) {
    double each = (positives + negatives) / 2 - 1;
    return scoreInterval(
        auc,
        truth ->
            truth
                * (1 - truth)
                * (1 + each * ((1 - truth) / (2 - truth) + truth / (1 + truth)))
                / (positives * negatives));
  }

  /**
   * The summed loss over a sum that takes one amount from each positive and one from each negative.
   */
  private Estimate lossOver(double ratio, double ofPositive, double ofNegative) {
    double variance =
        variance(
            margin -> Logistic.loss(margin, true) - ratio * ofPositive,
            margin -> Logistic.loss(margin, false) - ratio * ofNegative);
    double below = ofPositive * ranking.positiveWeight() + ofNegative * ranking.negativeWeight();
    return onLogScale(ratio, Math.sqrt(variance) / below / ratio);
  }

  /** A few positives may all have been predicted well by luck, which the extra row allows for. */
  private Estimate calibration(double ratio) {
    double variance =
        variance(
            margin -> Logistic.probability(margin) / ratio - 1,
            margin -> Logistic.probability(margin) / ratio);
    return onLogScale(
        ratio, Math.sqrt(variance + positiveUnit * positiveUnit) / ranking.positiveWeight());
  }

  /** The variance of a weighted sum over the rows, of terms whose mean is 0. */
  private double variance(DoubleUnaryOperator ofPositive, DoubleUnaryOperator ofNegative) {
    double sum = 0;
    for (int rank = 0; rank < ranking.margins().length; rank++) {
      double margin = ranking.margins()[rank];
      sum +=
          positiveUnit * ranking.positives()[rank] * Math.pow(ofPositive.applyAsDouble(margin), 2);
      sum +=
          negativeUnit * ranking.negatives()[rank] * Math.pow(ofNegative.applyAsDouble(margin), 2);
    }
    return sum;
  }

  /** The effective count of rows that have so much positive and negative weight. */
  private double rows(double positive, double negative) {
    return Math.pow(positive + negative, 2) / (positive * positiveUnit + negative * negativeUnit);
  }

  private Estimate onLogScale(double value, double relativeError) {
    double factor = Math.exp(z * relativeError);
    return new Estimate(value, value / factor, value * factor);
  }

  private Estimate wilson(double share, double rows) {
    return scoreInterval(share, truth -> truth * (1 - truth) / rows);
  }

  /** The true values from 0 to 1 under which the found one is no surprise. */
  private Estimate scoreInterval(double found, DoubleUnaryOperator variance) {
    return new Estimate(found, bound(found, 0, variance), bound(found, 1, variance));
  }

  private double bound(double found, double end, DoubleUnaryOperator variance) {
    double inside = found;
    double outside = end;
    for (int step = 0; step < BISECTIONS; step++) {
      double middle = (inside + outside) / 2;
      if (Math.abs(middle - found) <= z * Math.sqrt(variance.applyAsDouble(middle))) {
        inside = middle;
      } else {
        outside = middle;
      }
    }
    return inside;
  }
}
