package io.leafcast.trainer.internal.linear;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.Effort;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import io.leafcast.trainer.internal.examples.Fold;
import io.leafcast.trainer.internal.features.Crosses;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.LinearInput.Group;
import java.util.ArrayList;
import java.util.List;

/**
 * The tuned setup of the logistic regression without trees: its feature plan, with any crosses that
 * help, and its penalties.
 */
public record LinearBaseline(FeaturePlan plan, Penalties penalties) {
  private static final int ROWS_TO_TUNE_ON = 50_000;

  /** Crosses slow scoring down, so they are kept only if they lower the loss by this share. */
  private static final double GAIN_FOR_CROSSES = 0.01;

  public static LinearBaseline tune(
      Dataset data, FeaturePlan plan, Settings settings, Runnable progress) {
    if (data.folds().isEmpty() || settings.has(LinearSettings.REGULARIZATION)) {
      return new LinearBaseline(plan, Penalties.DEFAULTS);
    }
    List<Fold> folds =
        data.searchFolds().stream()
            .map(fold -> new Fold(fold.fit().atMost(ROWS_TO_TUNE_ON), fold.validation()))
            .toList();
    PenaltySearch.Trial plain =
        search(folds, plan, settings, progress)
            .best(Penalties.DEFAULTS, Group.CATEGORIES, Group.BINS, Group.CROSSES, Group.NUMBERS);
    ModelDefinition additive =
        plan.model(
            new Forest(0, List.of()),
            new Regression(plan.linear(), plain.coefficients().get(0)).layer());

    boolean searchesCrosses =
        settings.get(FeatureSettings.AUTOMATIC)
            && !settings.has(FeatureSettings.CROSS)
            && data.constraints().interactions().isEmpty();
    List<int[]> crosses =
        searchesCrosses
            ? Crosses.promising(
                plan, additive, folds.get(0).fit(), settings.get(Effort.SETTING) == Effort.HIGH)
            : List.of();
    if (crosses.isEmpty()) {
      return new LinearBaseline(plan, plain.penalties());
    }
    FeaturePlan wider = Crosses.add(plan, crosses, data.planningRows());
    PenaltySearch.Trial crossed =
        search(folds, wider, settings, progress)
            .best(plain.penalties(), Group.CROSSES, Group.CATEGORIES);
    return crossed.loss() < plain.loss() * (1 - GAIN_FOR_CROSSES)
        ? new LinearBaseline(wider, crossed.penalties())
        : new LinearBaseline(plan, plain.penalties());
  }

  private static PenaltySearch search(
      List<Fold> folds, FeaturePlan plan, Settings settings, Runnable progress) {
    var splits = new ArrayList<PenaltySearch.Split>();
    for (Fold fold : folds) {
      splits.add(
          new PenaltySearch.Split(
              DesignMatrix.of(fold.fit(), plan, settings),
              DesignMatrix.of(fold.validation(), plan, settings)));
    }
    return new PenaltySearch(splits, progress);
  }
}
