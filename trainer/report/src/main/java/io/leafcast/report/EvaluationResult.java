package io.leafcast.report;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.Model;
import io.leafcast.model.ModelQuality;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.model.internal.quality.ModelVariant;
import io.leafcast.report.internal.evaluation.Evaluation;
import io.leafcast.report.internal.html.HtmlReport;
import java.util.List;

/** How a model did on labelled rows. A figure that the rows do not define is NaN. */
public final class EvaluationResult {
  private final Evaluation evaluation;
  private final List<String> warnings;

  /**
   * For Leafcast's own modules.
   *
   * @hidden
   */
  public EvaluationResult(Evaluation evaluation, List<String> warnings) {
    this.evaluation = evaluation;
    this.warnings = List.copyOf(warnings);
  }

  /** Returns the model's AUC, log loss, normalized entropy and calibration. */
  public ModelQuality quality() {
    return new ModelQuality(evaluation.figures());
  }

  /** Returns the same figures for the trees without the linear layer. */
  public ModelQuality treesAlone() {
    return new ModelQuality(
        requireNonNull(evaluation.metrics().figures().get(ModelVariant.TREES.key())));
  }

  /** Returns the area under the precision-recall curve, as average precision. */
  public double prAuc() {
    return evaluation.ranking().averagePrecision();
  }

  /** Returns the share of positive predictions that are right, at the model's threshold. */
  public double precision() {
    return evaluation.confusion().precision();
  }

  /** Returns the share of positive rows that are found, at the model's threshold. */
  public double recall() {
    return evaluation.confusion().recall();
  }

  /** Returns the share of predictions that are right, at the model's threshold. */
  public double accuracy() {
    return evaluation.confusion().accuracy();
  }

  /**
   * Returns about what share of the rows the model was fitted on. It is 0 unless that is at least a
   * tenth, and otherwise the figures flatter the model.
   */
  public double trainingShare() {
    return evaluation.trainingShare();
  }

  /** Returns what may make the figures misleading, such as that there are few positives. */
  public List<String> warnings() {
    return warnings;
  }

  /** Returns every figure, as {@code leafcast evaluate} prints them in JSON. */
  public String toJson() {
    return evaluation.json().toString();
  }

  /**
   * Returns a self-contained web page with curves, importances and rules, under the given title.
   */
  public String toHtml(String title) {
    return new HtmlReport(evaluation, title).page();
  }

  /** Returns the figures as a table. */
  @Override
  public String toString() {
    return evaluation.text();
  }

  /**
   * Returns the model with the threshold that was tried.
   *
   * @throws io.leafcast.LeafcastException if the rows were among its training rows
   */
  public Model model() {
    return JavaTerms.call(evaluation::chosen);
  }

  /** Returns the count of rows that raise an alert, or their weight. */
  public double alerts() {
    return evaluation.outcome().alerts();
  }

  /** Returns the loss of the positives that raise no alert, or NaN with no loss column. */
  public double missedLoss() {
    return evaluation.outcome().missed();
  }
}
