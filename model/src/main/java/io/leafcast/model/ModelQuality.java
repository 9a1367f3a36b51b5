package io.leafcast.model;

import io.leafcast.model.internal.definition.QualityMetrics;
import java.util.Locale;

/** How well probabilities fit their labels. A figure that the rows do not define is NaN. */
public final class ModelQuality {
  private final QualityMetrics metrics;

  /**
   * For Leafcast's own modules.
   *
   * @hidden
   */
  public ModelQuality(QualityMetrics metrics) {
    this.metrics = metrics;
  }

  /** Returns the count of rows that were measured. */
  public long rows() {
    return metrics.rows();
  }

  /** Returns the count of rows with the positive label. */
  public long positives() {
    return metrics.positives();
  }

  /** Returns the area under the ROC curve. */
  public double auc() {
    return metrics.auc();
  }

  /** Returns the mean log loss. */
  public double logLoss() {
    return metrics.logLoss();
  }

  /** Returns the log loss divided by that of always answering the base rate. Lower is better. */
  public double normalizedEntropy() {
    return metrics.normalizedEntropy();
  }

  /** Returns the expected positives divided by the real ones. It should be near 1. */
  public double calibration() {
    return metrics.calibration();
  }

  @Override
  public String toString() {
    return String.format(
        Locale.ROOT,
        "ModelQuality[rows=%d, auc=%.4f, logLoss=%.4f, normalizedEntropy=%.4f, calibration=%.4f]",
        rows(),
        auc(),
        logLoss(),
        normalizedEntropy(),
        calibration());
  }
}
