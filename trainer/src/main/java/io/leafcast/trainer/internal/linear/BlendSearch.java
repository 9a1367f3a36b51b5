package io.leafcast.trainer.internal.linear;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.features.LinearInput.Group;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;

/**
 * Chooses the correction of a {@link Blend} on the validation rows, and the trees' factor too where
 * the user gave a penalty.
 */
public final class BlendSearch {
  private static final double[] FACTORS = {1, 0.75, 0.5, 0.25, 0};
  private static final double DEFAULT_LEAF_PENALTY = 3e3;

  private final List<BaseModels> foldModels;
  private final List<PenaltySearch.Split> designs = new ArrayList<>();
  private final Runnable progress;

  private record Candidate(Blend blend, double loss) {}

  private BlendSearch(
      Dataset data, List<BaseModels> foldModels, Settings settings, Runnable progress) {
    this.foldModels = foldModels;
    this.progress = progress;
    for (BaseModels models : foldModels) {
      Examples validation = data.folds().get(designs.size()).validation();
      designs.add(
          new PenaltySearch.Split(
              models.design(models.rows(), true, settings),
              models.design(validation, false, settings)));
    }
  }

  /**
   * Returns the blend that the settings ask for, given the stacked one and the search folds'
   * models.
   */
  public static Blend choose(
      Blend stacked,
      Dataset data,
      List<BaseModels> foldModels,
      LinearBaseline baseline,
      Settings settings,
      Runnable progress) {
    boolean leavesOnly = settings.get(LinearSettings.INPUTS).equals("leaves");
    Optional<Double> factor = settings.find(LinearSettings.TREE_FACTOR);
    Penalties joint =
        (leavesOnly ? Penalties.NONE : baseline.penalties())
            .with(Group.LEAVES, factor.orElse(1.0) < 0.5 ? 30 : DEFAULT_LEAF_PENALTY);
    boolean given = settings.has(LinearSettings.REGULARIZATION);
    if (foldModels.isEmpty() || (given && factor.isPresent())) {
      return LinearSettings.blendsRegression(settings)
          ? stacked
          : Blend.ofTrees(factor.orElse(1.0), joint);
    }
    var search = new BlendSearch(data, foldModels, settings, progress);
    Candidate best;
    if (given) {
      best =
          DoubleStream.of(FACTORS)
              .mapToObj(
                  each -> search.correct(Blend.ofTrees(each, joint), steps -> steps.best(joint)))
              .min(Comparator.comparingDouble(Candidate::loss))
              .orElseThrow();
    } else if (factor.isPresent()) {
      best =
          search.correct(
              Blend.ofTrees(factor.get(), joint),
              steps -> steps.best(joint, Group.LEAVES, Group.CATEGORIES));
    } else {
      best =
          search.correct(
              stacked,
              steps -> steps.tryAdding(Group.LEAVES, DEFAULT_LEAF_PENALTY, !data.isLarge()));
    }
    search.designs.forEach(PenaltySearch.Split::release);
    return best.blend();
  }

  private Candidate correct(Blend blend, Function<PenaltySearch, PenaltySearch.Trial> steps) {
    var splits = new ArrayList<PenaltySearch.Split>();
    for (int i = 0; i < designs.size(); i++) {
      double[] linear =
          foldModels.get(i).regression().scaled(blend.linearFactor(), blend.wideFactor());
      splits.add(
          new PenaltySearch.Split(
              designs.get(i).fit().blended(blend.treeFactor(), linear),
              designs.get(i).validation().blended(blend.treeFactor(), linear)));
    }
    PenaltySearch.Trial best = steps.apply(new PenaltySearch(splits, progress));

    return new Candidate(
        best.penalties().equals(Penalties.NONE) ? blend : blend.withCorrection(best.penalties()),
        best.loss());
  }
}
