package io.leafcast.trainer;

import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.quality.ModelVariant;
import io.leafcast.model.internal.quality.QualityAccumulator;

/**
 * A trained model, with the test metrics of the whole model and of its two base models: the trees
 * alone and a logistic regression alone. The test rows took no part in training.
 */
public final class TrainingResult {
  /**
   * How well probabilities fit their labels. A measure that the rows do not define is NaN.
   *
   * @param normalizedEntropy the log loss over that of always answering the training base rate
   * @param calibration expected positives over real ones
   */
  public record Measures(
      long rows, double auc, double logLoss, double normalizedEntropy, double calibration) {}

  private final Model model;

  TrainingResult(Model model) {
    this.model = model;
  }

  /** The trained model. */
  public Model model() {
    return model;
  }

  /** The model itself: GBDT+LR. */
  public Measures combined() {
    return measures(ModelVariant.COMBINED);
  }

  /** The trees without the linear layer. */
  public Measures treesAlone() {
    return measures(ModelVariant.TREES);
  }

  /** A logistic regression on the columns, with no trees. */
  public Measures linearAlone() {
    return measures(ModelVariant.LINEAR);
  }

  private Measures measures(ModelVariant variant) {
    QualityMetrics of =
        model
            .definition()
            .provenance()
            .figures()
            .getOrDefault(variant.key(), new QualityAccumulator().figures(Double.NaN));
    return new Measures(
        of.rows(), of.auc(), of.logLoss(), of.normalizedEntropy(), of.calibration());
  }
}
