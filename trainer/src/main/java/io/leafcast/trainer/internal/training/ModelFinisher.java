package io.leafcast.trainer.internal.training;

import io.leafcast.data.internal.settings.ScoringSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.model.internal.quality.ModelVariant;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.linear.BaseModels;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;

/**
 * Finishes a model: corrects it for negative downsampling, measures it on the test rows, and
 * records its provenance.
 */
record ModelFinisher(Dataset data, FeaturePlan plan, Settings settings) {
  /**
   * With more test rows than this, each shard bins its margins, so that they need not all be sent
   * to the driver.
   */
  private static final int EXACT_RANKS = 2_000_000;

  ModelDefinition model(BaseModels baseModels, LinearLayer layer, Map<String, String> parameters) {
    // Keeping only a share of the negatives divides the odds by that share; the shift undoes it.
    double rate = settings.get(SplitSettings.NEGATIVE_RATE);
    double shift = StrictMath.log(rate);
    Forest forest = baseModels.forest().rescaled(1, shift);
    ModelDefinition model = plan.model(forest, layer.withBias(layer.bias() + shift));
    var figures = new HashMap<String, QualityMetrics>();
    if (data.test().rows() > 0) {
      figures.put(ModelVariant.TREES.key(), measure(plan.model(forest, LinearLayer.of(forest))));
      figures.put(
          ModelVariant.LINEAR.key(),
          measure(
              plan.model(
                  new Forest(0, List.of()),
                  baseModels.linearLayer().withBias(baseModels.linearLayer().bias() + shift))));
      figures.put(ModelVariant.COMBINED.key(), measure(model));
    }
    TrainingDistributions distributions =
        TrainingDistributions.of(model, plan, data.training(), rate);
    Map<String, Long> counts =
        Map.of(
            "training",
            data.training().rows(),
            "validation",
            data.folds().stream().mapToLong(fold -> fold.validation().rows()).sum(),
            "test",
            data.test().rows());
    var provenance =
        new Provenance(
            parameters,
            fingerprint(),
            counts,
            data.baseRate(),
            figures,
            distributions.scores(),
            distributions.leafShares(),
            distributions.columns());
    LinearLayer linear = model.linear();
    // The policy comes last, since held-out rows have unseen values and must still be measured.
    return new ModelDefinition(
        ScoringSettings.withUnseenPolicy(model.features(), settings),
        model.forest(),
        new LinearLayer(
            linear.bias(), linear.leafWeights(), linear.terms(), distributions.termMeans()),
        data.label(),
        settings.get(ScoringSettings.THRESHOLD),
        provenance);
  }

  private QualityMetrics measure(ModelDefinition model) {
    FeaturePlan own = plan;
    boolean coarse = data.test().rows() > EXACT_RANKS;
    return data.test()
        .shards()
        .reduce(
            rows -> {
              var quality = new QualityAccumulator();
              own.score(
                  model,
                  rows,
                  (row, slots, scorer) ->
                      quality.add(scorer.margin(), row.positive(), row.weight()));
              return coarse ? quality.coarsen() : quality;
            },
            QualityAccumulator::merge)
        .figures(data.baseRate());
  }

  /**
   * Returns a fingerprint of the training rows' values. It is a sum of hashes, so the order of rows
   * and columns does not matter.
   */
  private String fingerprint() {
    long[] salts =
        data.features().columns().stream()
            .mapToLong(
                column ->
                    Hashes.of(
                        column.name()
                            + (column instanceof Column.Categorical each ? each.values() : "")))
            .toArray();
    return HexFormat.of()
        .toHexDigits(
            data.training()
                .shards()
                .reduce(
                    rows ->
                        rows.stream()
                            .mapToLong(
                                row -> {
                                  int[] columns = row.columns();
                                  long sum = row.positive() ? 1 : 0;
                                  for (int i = 0; i < row.values().length; i++) {
                                    sum +=
                                        Hashes.mix(
                                            salts[columns == null ? i : columns[i]]
                                                + Double.doubleToLongBits(row.values()[i]));
                                  }
                                  return Hashes.mix(sum);
                                })
                            .sum(),
                    Long::sum)
                .longValue());
  }
}
