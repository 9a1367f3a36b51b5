package io.leafcast.trainer.internal.linear;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.features.LinearInput;
import io.leafcast.trainer.internal.shards.Shards;
import io.leafcast.trainer.internal.solver.Lbfgs;
import io.leafcast.trainer.internal.solver.LogisticRegression;
import io.leafcast.trainer.internal.solver.Penalty;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * Chooses the {@link Blend} on the validation rows. A forest looks better than it is on its own
 * training rows, so the two factors cannot be fitted there. Two factors are too few to overfit the
 * validation rows.
 *
 * <p>Unless the settings fix part of the blend, the search has three steps. For example:
 *
 * <pre>
 * 1. Fit both factors, shrunk toward 0.7 and 0.3    0.93 * trees + 0.02 * regression
 * 2. Drop a factor below 0.03, refit the other      0.98 * trees
 * 3. Add a correction on the leaves, if it lowers   0.98 * trees + correction
 *    the validation loss
 * </pre>
 */
public final class BlendSearch {
  private static final double[] FACTORS = {1, 0.75, 0.5, 0.25, 0};
  private static final double DEFAULT_TREE_FACTOR = 0.7;
  private static final double DEFAULT_LEAF_PENALTY = 3e3;

  /** Shrinks the factors toward their prior values, which matters where validation rows are few. */
  private static final Penalty TOWARD_PRIOR = Penalty.ridge(5);

  /**
   * A base model that is used alone is already calibrated, so it takes many rows to move its factor
   * from 1.
   */
  private static final Penalty TOWARD_ONE = Penalty.ridge(300);

  /**
   * A base model with a smaller factor is dropped, which saves computing its terms in every score.
   */
  private static final double MIN_FACTOR = 0.03;

  private static final Lbfgs.Limits EXACT = new Lbfgs.Limits(50, 1e-9);

  /** The chosen blend, and the coefficients of its correction on the first fold. */
  public record Choice(Blend blend, double[] coefficients) {}

  private record Candidate(Blend blend, PenaltySearch.Trial trial) {}

  private final List<BaseModels> foldModels;
  private final List<DesignMatrix> validation;

  private final Runnable progress;

  private BlendSearch(
      List<BaseModels> foldModels, List<DesignMatrix> validation, Runnable progress) {
    this.foldModels = foldModels;
    this.validation = validation;

    this.progress = progress;
  }

  /** Chooses the blend, given one pair of base models for each of the data's folds. */
  public static Choice choose(
      Dataset data,
      List<BaseModels> foldModels,
      LinearBaseline baseline,
      Settings settings,
      Runnable progress) {
    boolean leavesOnly = settings.get(LinearSettings.INPUTS).equals("leaves");
    Optional<Double> factor = settings.find(LinearSettings.TREE_FACTOR);
    Penalties joint =
        (leavesOnly ? Penalties.NONE : baseline.penalties())
            .with(LinearInput.Group.LEAVES, factor.orElse(1.0) < 0.5 ? 30 : DEFAULT_LEAF_PENALTY);
    boolean given = settings.has(LinearSettings.REGULARIZATION);
    if (foldModels.isEmpty() || (given && factor.isPresent())) {
      Blend untuned =
          given || leavesOnly || factor.isPresent()
              ? new Blend(factor.orElse(1.0), 0, joint)
              : new Blend(DEFAULT_TREE_FACTOR, 1 - DEFAULT_TREE_FACTOR, Penalties.NONE);
      return new Choice(untuned, new double[0]);
    }
    List<DesignMatrix> validation =
        IntStream.range(0, foldModels.size())
            .mapToObj(i -> foldModels.get(i).designFor(data.folds().get(i).validation(), settings))
            .toList();
    var search = new BlendSearch(foldModels, validation, progress);
    Candidate best;
    if (given) {
      best =
          DoubleStream.of(FACTORS)
              .mapToObj(each -> search.fitCorrection(each, 0, steps -> steps.trial(joint, null)))
              .min(Comparator.comparingDouble(candidate -> candidate.trial().loss()))
              .orElseThrow();
    } else if (factor.isPresent()) {
      best =
          search.fitCorrection(
              factor.get(),
              0,
              steps ->
                  steps.tune(
                      steps.tune(steps.trial(joint, null), LinearInput.Group.LEAVES),
                      LinearInput.Group.CATEGORIES));
    } else {
      double[] factors = search.fitFactors(!leavesOnly);
      best =
          search.fitCorrection(
              factors[0],
              factors[1],
              steps ->
                  steps.tryAdding(
                      steps.trial(Penalties.NONE, null),
                      LinearInput.Group.LEAVES,
                      DEFAULT_LEAF_PENALTY,
                      !data.isLarge()));
    }
    validation.forEach(DesignMatrix::release);
    return new Choice(best.blend(), best.trial().coefficients().get(0));
  }

  /**
   * Returns the factor and the shift that convert margins to log-odds (Platt scaling), for trees
   * with a non-logistic objective.
   */
  public static double[] calibration(List<DesignMatrix> withLeaves) {
    double[] found =
        fitMargins(
            withLeaves.stream()
                .map(design -> design.rows.map(rows -> rows.asMargins(new double[1])))
                .toList(),
            new Penalty[] {Penalty.ridge(0.01), TOWARD_PRIOR});
    return new double[] {found[0], found[2]};
  }

  private Candidate fitCorrection(
      double treeFactor, double linearFactor, Function<PenaltySearch, PenaltySearch.Trial> steps) {
    var blend = new Blend(treeFactor, linearFactor, Penalties.NONE);
    List<PenaltySearch.Split> splits =
        IntStream.range(0, foldModels.size())
            .mapToObj(
                i ->
                    new PenaltySearch.Split(
                        foldModels.get(i).design().blended(blend, foldModels.get(i).linear()),
                        validation.get(i).blended(blend, foldModels.get(i).linear())))
            .toList();
    PenaltySearch.Trial best = steps.apply(new PenaltySearch(splits, progress));
    splits.forEach(PenaltySearch.Split::release);
    return new Candidate(new Blend(treeFactor, linearFactor, best.penalties()), best);
  }

  /** Returns the factors of the trees and of the regression, in that order. */
  private double[] fitFactors(boolean withLinear) {
    double[] factors =
        withLinear ? fitFactors(DEFAULT_TREE_FACTOR, 1 - DEFAULT_TREE_FACTOR) : new double[2];
    if (factors[1] < MIN_FACTOR) {
      return fitFactors(1, 0);
    }
    return factors[0] < MIN_FACTOR ? fitFactors(0, 1) : factors;
  }

  /** Fits the factors, shrunk toward the given values. A factor whose prior value is 0 stays 0. */
  private double[] fitFactors(double... prior) {
    var sets = new ArrayList<Shards<LinearRows>>();
    for (int i = 0; i < foldModels.size(); i++) {
      double[] linear = foldModels.get(i).linear();
      sets.add(
          validation
              .get(i)
              .rows
              .map(rows -> rows.withOffsets(prior[0], prior[1], linear).asMargins(linear)));
    }
    double[] steps =
        fitMargins(
            sets,
            DoubleStream.of(prior)
                .mapToObj(
                    factor ->
                        factor == 0
                            ? Penalty.HELD_AT_ZERO
                            : factor == 1 ? TOWARD_ONE : TOWARD_PRIOR)
                .toArray(Penalty[]::new));
    return IntStream.range(0, 2)
        .mapToDouble(i -> Math.max(0, Math.round(1000 * (prior[i] + steps[i])) / 1000.0))
        .toArray();
  }

  private static double[] fitMargins(List<Shards<LinearRows>> sets, Penalty[] penalties) {
    double[] found =
        LogisticRegression.fit(
            new ShardedLikelihood(sets, BitSet.valueOf(new long[] {0b11})),
            penalties,
            new double[3],
            EXACT);
    sets.forEach(Shards::release);
    return found;
  }
}
