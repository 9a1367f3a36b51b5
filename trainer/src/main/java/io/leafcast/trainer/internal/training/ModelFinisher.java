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

/** Finishes a model: its calibration, its figures on the test rows, and its provenance. */
record ModelFinisher(Dataset data, FeaturePlan plan, Settings settings) {
  /** Past this, a shard's margins are ranked in steps, so that they need not all travel. */
  private static final int EXACT_RANKS = 2_000_000;

  ModelDefinition model(BaseModels halves, LinearLayer layer, Map<String, String> parameters) {
    // Dropping negatives multiplies the odds by one over their rate.
    double rate = settings.get(SplitSettings.NEGATIVE_RATE);
    double shift = StrictMath.log(rate);
    Forest forest = halves.forest().rescaled(1, shift);
    ModelDefinition model = plan.model(forest, layer.withBias(layer.bias() + shift));
    var figures = new HashMap<String, QualityMetrics>();
    if (data.test().rows() > 0) {
      figures.put(ModelVariant.TREES.key(), measure(plan.model(forest, LinearLayer.of(forest))));
      figures.put(
          ModelVariant.LINEAR.key(),
          measure(
              plan.model(
                  new Forest(0, List.of()),
                  halves.alone().withBias(halves.alone().bias() + shift))));
      figures.put(ModelVariant.COMBINED.key(), measure(model));
    }
    TrainingDistributions profile = TrainingDistributions.of(model, plan, data.training(), rate);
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
            profile.scores(),
            profile.leafShares(),
            profile.columns());
    LinearLayer linear = model.linear();
    // The policy comes last, since held-out rows have unseen values and must still be measured.
    return new ModelDefinition(
        ScoringSettings.withUnseenPolicy(model.features(), settings),
        model.forest(),
        new LinearLayer(linear.bias(), linear.leafWeights(), linear.terms(), profile.termMeans()),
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
   * Of the training rows' values. It sums hashes, so the order of rows and columns does not count.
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
