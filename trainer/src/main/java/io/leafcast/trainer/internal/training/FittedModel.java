package io.leafcast.trainer.internal.training;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.quality.ModelVariant;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.linear.BaseModels;
import io.leafcast.trainer.internal.linear.Blend;
import io.leafcast.trainer.internal.linear.Penalties;
import java.util.List;

/**
 * Base models with their linear layer. Keeping only a share of the negatives divides the odds by
 * that share, and every model made here undoes that.
 */
record FittedModel(BaseModels parts, LinearLayer layer, double negativeRate) {
  /**
   * With more rows than this, each shard bins its margins, so that they need not all be sent to the
   * driver.
   */
  private static final int EXACT_RANKS = 2_000_000;

  /** Where the blend adds only a bias to trees of Leafcast's own, the trees take that bias. */
  static FittedModel of(BaseModels parts, Blend blend, Settings settings) {
    LinearLayer layer = parts.layer(blend, settings);
    double negativeRate = settings.get(SplitSettings.NEGATIVE_RATE);
    if (!blend.equals(Blend.ofTrees(1, Penalties.NONE)) || settings.has(ImportSettings.TREES)) {
      return new FittedModel(parts, layer, negativeRate);
    }
    var forest = new Forest(layer.bias(), parts.forest().trees());
    return new FittedModel(
        new BaseModels(parts.rows(), parts.plan(), forest, parts.regression()),
        LinearLayer.of(forest),
        negativeRate);
  }

  ModelDefinition model(ModelVariant variant) {
    double shift = StrictMath.log(negativeRate);
    Forest forest = parts.forest().rescaled(1, shift);
    if (variant == ModelVariant.TREES) {
      return parts.plan().model(forest);
    }
    boolean isWhole = variant == ModelVariant.COMBINED;
    LinearLayer own = isWhole ? layer : parts.regression().layer();
    return parts
        .plan()
        .model(isWhole ? forest : new Forest(0, List.of()), own.withBias(own.bias() + shift));
  }

  /** Scores rows that it was not fitted on, of whose negatives the given share was kept. */
  QualityAccumulator measure(ModelVariant variant, Examples examples, double negativesKept) {
    return measure(model(variant), examples, false, negativesKept);
  }

  private QualityAccumulator measure(
      ModelDefinition model, Examples examples, boolean fittedOn, double negativesKept) {
    FeaturePlan plan = parts.plan();
    boolean coarse = examples.rows() > EXACT_RANKS;
    return examples
        .shards()
        .reduce(
            rows -> {
              var quality = new QualityAccumulator();
              plan.score(
                  model,
                  rows,
                  fittedOn,
                  (row, slots, scorer) ->
                      quality.add(
                          scorer.margin(),
                          row.positive(),
                          row.positive() ? row.weight() : row.weight() / negativesKept,
                          row.loss()));
              return coarse ? quality.coarsen() : quality;
            },
            QualityAccumulator::merge);
  }

  /** Scores training rows, with target encodings that do not know their own labels. */
  QualityAccumulator measureFitted(Examples examples) {
    LinearLayer shifted = layer.withBias(layer.bias() + StrictMath.log(negativeRate));
    return measure(
        parts.plan().withAllSlots(parts.forest(), shifted), examples, true, negativeRate);
  }
}
