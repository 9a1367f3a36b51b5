package io.leafcast.trainer.internal.linear;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.trainer.internal.dataset.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;

/**
 * Trees and a regression without them, both fitted on the same rows.
 *
 * @param plan with the tables that were made of those rows
 * @param design those rows, with their leaves
 * @param linear the regression's coefficients
 * @param alone the same, as a layer
 */
public record BaseModels(
    FeaturePlan plan, Forest forest, DesignMatrix design, double[] linear, LinearLayer alone) {
  public static BaseModels fit(
      Examples rows, FeaturePlan plan, Forest forest, LinearBaseline tuned, Settings settings) {
    DesignMatrix columns = DesignMatrix.of(rows, tuned.plan(), settings);
    double[] linear = columns.fit(tuned.strengths(), new double[0]);
    return new BaseModels(
        plan, forest, columns.withLeaves(forest, plan, true), linear, columns.layer(linear));
  }

  /** Other rows, which neither half has seen. */
  DesignMatrix designFor(Examples rows, Settings settings) {
    return DesignMatrix.of(rows, plan, settings).withLeaves(forest, plan, false);
  }
}
