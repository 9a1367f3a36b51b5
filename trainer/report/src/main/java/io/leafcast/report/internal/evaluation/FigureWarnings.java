package io.leafcast.report.internal.evaluation;

import static java.util.Objects.requireNonNull;

import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.definition.Review.Estimate;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** Says where a model's figures should not be taken at their word. */
public final class FigureWarnings {
  private static final int FEW_ROWS = 30;
  private static final double CALIBRATION_TOLERANCE = 0.1;

  /** A model that has only learnt too little stays near an NE of 1. */
  private static final double CONFIDENTLY_WRONG = 2;

  private FigureWarnings() {}

  /**
   * Returns the warnings for figures and their {@link Intervals}, on a kind of rows such as test.
   */
  public static List<String> of(
      QualityMetrics figures, Map<String, Estimate> estimates, String kind) {
    var warnings = new ArrayList<String>();
    long rarer = Math.min(figures.positives(), figures.rows() - figures.positives());
    if (rarer < FEW_ROWS) {
      warnings.add(
          String.format(
              Locale.ROOT,
              "the %,d %s rows have only %s, so %s; measure on more rows",
              figures.rows(),
              kind,
              UserText.count(rarer, rarer == figures.positives() ? "positive" : "negative"),
              rarer == 0
                  ? "the figures say little"
                  : "the figures are uncertain: AUC " + withInterval(estimates, Intervals.AUC)));
    }
    Estimate calibration = requireNonNull(estimates.get(Intervals.CALIBRATION));
    if ((calibration.low() > 1 || calibration.high() < 1)
        && Math.abs(calibration.value() - 1) > CALIBRATION_TOLERANCE) {
      warnings.add(
          "calibration is %s, so the probabilities are too %s on the %s rows; check whether the rate of positives has changed, whether some labels have yet to arrive, and whether sampling left too few negatives"
              .formatted(
                  withInterval(estimates, Intervals.CALIBRATION),
                  calibration.value() > 1 ? "high" : "low",
                  kind));
    }
    Estimate entropy = requireNonNull(estimates.get(Intervals.ENTROPY));
    if (entropy.high() >= 1) {
      warnings.add(
          "the model is %s than always answering the base rate: NE is %s; %s"
              .formatted(
                  entropy.value() >= 1 ? "no better" : "not clearly better",
                  withInterval(estimates, Intervals.ENTROPY),
                  entropy.low() > CONFIDENTLY_WRONG
                      ? "check how these rows differ from those that it was fitted on, as in a unit"
                          + " or in their history"
                      : "it needs more or newer rows, or columns that tell more"));
    }
    return warnings;
  }

  private static String withInterval(Map<String, Estimate> estimates, String name) {
    return MetricsTable.cell(requireNonNull(estimates.get(name)));
  }
}
