package io.leafcast.trainer.internal.linear;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.trainer.internal.dataset.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;

/**
 * The two models that a {@link Blend} combines: the trees, and a logistic regression without trees.
 * Both are fitted on the same rows.
 *
 * @param plan the feature plan, with target encodings computed from those rows
 * @param design the design matrix of those rows, including their leaves
 * @param linear the regression's coefficients
 * @param linearLayer the same regression, as a layer that can be scored
 */
public record BaseModels(
    FeaturePlan plan,
    Forest forest,
    DesignMatrix design,
    double[] linear,
    LinearLayer linearLayer) {
  public static BaseModels fit(
      Examples rows, FeaturePlan plan, Forest forest, LinearBaseline baseline, Settings settings) {
    DesignMatrix columns = DesignMatrix.of(rows, baseline.plan(), settings);
    double[] linear = columns.fit(baseline.penalties(), new double[0]);
    return new BaseModels(
        plan, forest, columns.withLeaves(forest, plan, true), linear, columns.layer(linear));
  }

  /** Returns the design matrix of other rows, which neither model was fitted on. */
  DesignMatrix designFor(Examples rows, Settings settings) {
    return DesignMatrix.of(rows, plan, settings).withLeaves(forest, plan, false);
  }
}
