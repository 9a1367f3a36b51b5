package io.leafcast.trainer.internal.linear;

import io.leafcast.model.internal.Forest;
import io.leafcast.model.internal.LinearLayer;
import io.leafcast.trainer.internal.features.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.settings.Settings;

/**
 * Trees and a regression without them, both fitted on the same rows.
 *
 * @param plan with the tables that were made of those rows
 * @param design those rows, with their leaves
 * @param linear the regression's coefficients
 * @param alone the same, as a layer
 */
public record Halves(
    FeaturePlan plan, Forest forest, Design design, double[] linear, LinearLayer alone) {
  public static Halves fit(
      Examples rows, FeaturePlan plan, Forest forest, LinearAlone tuned, Settings settings) {
    Design columns = Design.of(rows, tuned.plan(), settings);
    double[] linear = columns.fit(tuned.strengths(), new double[0]);
    return new Halves(
        plan, forest, columns.withLeaves(forest, plan, true), linear, columns.layer(linear));
  }

  /** Other rows, which neither half has seen. */
  Design designFor(Examples rows, Settings settings) {
    return Design.of(rows, plan, settings).withLeaves(forest, plan, false);
  }
}
