package io.leafcast.trainer.internal.training;

import io.leafcast.data.internal.settings.ScoringSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.definition.Review;
import io.leafcast.model.internal.definition.Review.Estimate;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.quality.ModelVariant;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.report.internal.evaluation.Evaluation;
import io.leafcast.report.internal.evaluation.FigureWarnings;
import io.leafcast.report.internal.evaluation.FittedRows;
import io.leafcast.report.internal.evaluation.Intervals;
import io.leafcast.report.internal.evaluation.RowHashes;
import io.leafcast.report.internal.evaluation.ThresholdGoal;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.Timeline;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.review.DataWarnings;
import io.leafcast.trainer.internal.review.DesignEffect;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * Finishes a model: measures it on the test rows, reviews it, and records its provenance.
 *
 * @param measured the model that has not seen the test rows
 * @param saved the same model, or after a split by time the one that has seen them
 */
record ModelFinisher(Dataset data, FittedModel measured, FittedModel saved, Settings settings) {
  private static final int LEAST_TYPICAL_ROWS = 1000;

  ModelDefinition model(
      ThresholdChoice thresholds, long validationRows, Map<String, String> parameters) {
    ThresholdGoal.Chosen threshold = thresholds.ofSaved(saved, measured);
    var recorded = new HashMap<>(parameters);
    var figures = new HashMap<String, QualityMetrics>();
    Map<String, Estimate> estimates = Map.of();
    var warnings =
        new ArrayList<>(
            DataWarnings.of(
                measured.model(ModelVariant.COMBINED), data, measured.parts().plan(), settings));
    if (data.test().rows() > 0) {
      for (ModelVariant half : List.of(ModelVariant.TREES, ModelVariant.LINEAR)) {
        figures.put(half.key(), measured.measure(half, data.test(), 1).figures(data.baseRate()));
      }
      QualityAccumulator scored = measured.measure(ModelVariant.COMBINED, data.test(), 1);
      QualityMetrics whole = scored.figures(data.baseRate());
      figures.put(ModelVariant.COMBINED.key(), whole);
      double designEffect =
          data.hasGroups()
              ? DesignEffect.of(
                  measured.model(ModelVariant.COMBINED), measured.parts().plan(), data.test())
              : 1;
      ThresholdGoal.Chosen ofMeasured =
          data.savesNewerRows() ? thresholds.ofMeasured(measured) : threshold;
      if (ofMeasured.threshold() != threshold.threshold()) {
        recorded.put(Evaluation.MEASURED_THRESHOLD, Double.toString(ofMeasured.threshold()));
      }
      estimates = Intervals.of(scored, data.baseRate(), ofMeasured.threshold(), designEffect);
      warnings.addAll(FigureWarnings.of(whole, estimates, "test"));
    }
    warnings.addAll(threshold.warnings());
    if (!threshold.isInATie()) {
      thresholds.goal.missedIn(estimates).ifPresent(warnings::add);
    }
    ModelDefinition model = saved.model(ModelVariant.COMBINED);
    TrainingDistributions distributions =
        TrainingDistributions.of(
            model, saved.parts().plan(), typicalRows(model), saved.negativeRate());
    FittedRows fitted = sample(data.planningRows());
    var provenance =
        new Provenance(
            recorded,
            fitted.fingerprint(),
            Map.of(
                "training",
                data.planningRows().rows(),
                "validation",
                validationRows,
                "test",
                data.test().rows()),
            data.saved().baseRate(),
            figures,
            distributions.scores(),
            distributions.leafShares(),
            distributions.columns(),
            new Review(measuredOn(), estimates, warnings),
            fitted.stored(sample(data.test())),
            null);
    LinearLayer linear = model.linear();
    // The policy comes last, since held-out rows have unseen values and must still be measured.
    return new ModelDefinition(
        ScoringSettings.withUnseenPolicy(model.features(), settings),
        model.forest(),
        new LinearLayer(
            linear.bias(), linear.leafWeights(), linear.terms(), distributions.termMeans()),
        data.label(),
        threshold.threshold(),
        provenance);
  }

  /** Says where the figures came from, if they are not those of the saved model itself. */
  private String measuredOn() {
    Timeline timeline = data.timeline();
    if (timeline == null || data.test().rows() == 0) {
      return "";
    }
    String delay = "the label delay of " + Spans.text((long) timeline.delay());
    String flattered = ", and so the figures may be too good";
    if (Double.isNaN(timeline.testGap())) {
      return "The test rows do not lie " + delay + " after the training rows" + flattered + ".";
    }
    String gap =
        timeline.testGap() < timeline.delay()
            ? ". The rows span too short a time to keep " + delay + " between them" + flattered
            : timeline.delay() > 0 ? ", with " + delay + " between them" : "";
    return data.savesNewerRows()
        ? String.format(
            Locale.ROOT,
            "The figures are those of a model fitted on the oldest %,d rows and tested on the"
                + " newest %,d%s. The saved model was then fitted the same way on %,d rows, the"
                + " newest included.%s",
            measured.parts().rows().rows(),
            data.test().rows(),
            gap,
            saved.parts().rows().rows(),
            saved.negativeRate() < 1 ? " The fitted rows are counted after sampling." : "")
        : "";
  }

  private FittedRows sample(Examples examples) {
    var hashes = new RowHashes(data.features());
    return examples
        .shards()
        .reduce(
            rows ->
                new FittedRows(
                    hashes,
                    rows.stream()
                        .map(
                            row -> new RowHashes.Row(row.positive(), row.values(), row.columns()))),
            FittedRows::merge);
  }

  /**
   * Early rows have less history than production will, so drift is measured against the newest
   * quarter.
   */
  private Examples typicalRows(ModelDefinition model) {
    Examples all = data.planningRows();
    if (model.features().history() == null) {
      return all;
    }
    Examples newest = all.where(row -> row.period() >= Example.PERIODS * 3 / 4);
    return newest.rows() < LEAST_TYPICAL_ROWS ? all : newest;
  }
}
