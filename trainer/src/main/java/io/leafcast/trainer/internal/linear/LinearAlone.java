package io.leafcast.trainer.internal.linear;

import io.leafcast.model.internal.Forest;
import io.leafcast.model.internal.ModelDefinition;
import io.leafcast.trainer.internal.features.Crosses;
import io.leafcast.trainer.internal.features.Dataset;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.FeatureSettings;
import io.leafcast.trainer.internal.features.Fold;
import io.leafcast.trainer.internal.features.LinearInput;
import io.leafcast.trainer.internal.settings.Settings;
import java.util.List;

/** The regression without trees, tuned: its plan, with any crosses that help, and its strengths. */
public record LinearAlone(FeaturePlan plan, Strengths strengths) {
  private static final int ROWS_TO_TUNE_ON = 50_000;

  /** Crosses slow scoring down, so they must gain this share of the loss. */
  private static final double GAIN_FOR_CROSSES = 0.01;

  public static LinearAlone tune(
      Dataset data, FeaturePlan plan, Settings settings, Runnable progress) {
    if (data.folds().isEmpty() || settings.has(LinearSettings.REGULARIZATION)) {
      return new LinearAlone(plan, Strengths.USUAL);
    }
    List<Fold> folds =
        data.folds().stream()
            .map(fold -> new Fold(fold.fit().atMost(ROWS_TO_TUNE_ON), fold.validation()))
            .toList();
    List<StrengthSearch.Split> splits = splits(folds, plan, settings);
    StrengthSearch.Trial plain =
        search(
            splits,
            Strengths.USUAL,
            progress,
            LinearInput.Group.CATEGORIES,
            LinearInput.Group.BINS,
            LinearInput.Group.CROSSES,
            LinearInput.Group.NUMBERS);
    ModelDefinition additive =
        plan.model(
            new Forest(0, List.of()), splits.get(0).fit().layer(plain.coefficients().get(0)));
    splits.forEach(StrengthSearch.Split::release);
    boolean looks = settings.get(FeatureSettings.AUTOMATIC) && !settings.has(FeatureSettings.CROSS);
    List<int[]> pairs = looks ? Crosses.promising(plan, additive, folds.get(0).fit()) : List.of();
    if (pairs.isEmpty()) {
      return new LinearAlone(plan, plain.strengths());
    }
    FeaturePlan wider = Crosses.add(plan, pairs, data.training());
    splits = splits(folds, wider, settings);
    StrengthSearch.Trial crossed =
        search(
            splits,
            plain.strengths(),
            progress,
            LinearInput.Group.CROSSES,
            LinearInput.Group.CATEGORIES);
    splits.forEach(StrengthSearch.Split::release);
    return crossed.loss() < plain.loss() * (1 - GAIN_FOR_CROSSES)
        ? new LinearAlone(wider, crossed.strengths())
        : new LinearAlone(plan, plain.strengths());
  }

  private static List<StrengthSearch.Split> splits(
      List<Fold> folds, FeaturePlan plan, Settings settings) {
    return folds.stream()
        .map(
            fold ->
                new StrengthSearch.Split(
                    Design.of(fold.fit(), plan, settings),
                    Design.of(fold.validation(), plan, settings)))
        .toList();
  }

  private static StrengthSearch.Trial search(
      List<StrengthSearch.Split> splits,
      Strengths start,
      Runnable progress,
      LinearInput.Group... groups) {
    var search = new StrengthSearch(splits, progress);
    StrengthSearch.Trial best = search.trial(start, null);
    for (LinearInput.Group group : groups) {
      best = search.walk(best, group);
    }
    return best;
  }
}
