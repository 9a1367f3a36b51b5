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
 * Chooses the recipe on validation rows. On its own rows a forest looks better than it is, so the
 * shares of the two halves cannot be fitted there; and they are few enough not to overfit here.
 */
public final class BlendSearch {
  private static final double[] FACTORS = {1, 0.75, 0.5, 0.25, 0};
  private static final double USUAL_TREE_FACTOR = 0.7;
  private static final double USUAL_LEAF_STRENGTH = 3e3;

  /** Holds the shares near the usual ones where validation rows are few. */
  private static final Penalty TOWARD_USUAL = Penalty.ridge(5);

  /** A half that stands alone is already calibrated, unless many rows say otherwise. */
  private static final Penalty TOWARD_ONE = Penalty.ridge(300);

  /** A half with a smaller share is dropped, which saves its terms in every score. */
  private static final double LEAST_SHARE = 0.03;

  private static final Lbfgs.Limits EXACT = new Lbfgs.Limits(50, 1e-9);

  /** A recipe, and its correction's coefficients on the first fold. */
  public record Choice(Blend recipe, double[] coefficients) {}

  private record Tried(Blend recipe, PenaltySearch.Trial trial) {}

  private final List<BaseModels> halves;
  private final List<DesignMatrix> validation;

  private final Runnable progress;

  private BlendSearch(List<BaseModels> halves, List<DesignMatrix> validation, Runnable progress) {
    this.halves = halves;
    this.validation = validation;

    this.progress = progress;
  }

  /** There is one of the {@code halves} for each of the data's folds. */
  public static Choice choose(
      Dataset data,
      List<BaseModels> halves,
      LinearBaseline alone,
      Settings settings,
      Runnable progress) {
    boolean leavesOnly = settings.get(LinearSettings.INPUTS).equals("leaves");
    Optional<Double> factor = settings.find(LinearSettings.TREE_FACTOR);
    Penalties joint =
        (leavesOnly ? Penalties.NONE : alone.strengths())
            .with(LinearInput.Group.LEAVES, factor.orElse(1.0) < 0.5 ? 30 : USUAL_LEAF_STRENGTH);
    boolean given = settings.has(LinearSettings.REGULARIZATION);
    if (halves.isEmpty() || (given && factor.isPresent())) {
      Blend untuned =
          given || leavesOnly || factor.isPresent()
              ? new Blend(factor.orElse(1.0), 0, joint)
              : new Blend(USUAL_TREE_FACTOR, 1 - USUAL_TREE_FACTOR, Penalties.NONE);
      return new Choice(untuned, new double[0]);
    }
    List<DesignMatrix> validation =
        IntStream.range(0, halves.size())
            .mapToObj(i -> halves.get(i).designFor(data.folds().get(i).validation(), settings))
            .toList();
    var search = new BlendSearch(halves, validation, progress);
    Tried best;
    if (given) {
      best =
          DoubleStream.of(FACTORS)
              .mapToObj(each -> search.correct(each, 0, steps -> steps.trial(joint, null)))
              .min(Comparator.comparingDouble(tried -> tried.trial().loss()))
              .orElseThrow();
    } else if (factor.isPresent()) {
      best =
          search.correct(
              factor.get(),
              0,
              steps ->
                  steps.walk(
                      steps.walk(steps.trial(joint, null), LinearInput.Group.LEAVES),
                      LinearInput.Group.CATEGORIES));
    } else {
      double[] shares = search.shares(!leavesOnly);
      best =
          search.correct(
              shares[0],
              shares[1],
              steps ->
                  steps.admit(
                      steps.trial(Penalties.NONE, null),
                      LinearInput.Group.LEAVES,
                      USUAL_LEAF_STRENGTH,
                      !data.isLarge()));
    }
    validation.forEach(DesignMatrix::release);
    return new Choice(best.recipe(), best.trial().coefficients().get(0));
  }

  /** The factor and the shift that make log-odds of the margins of trees with another objective. */
  public static double[] calibration(List<DesignMatrix> withLeaves) {
    double[] found =
        fitMargins(
            withLeaves.stream()
                .map(design -> design.rows.map(rows -> rows.asMargins(new double[1])))
                .toList(),
            new Penalty[] {Penalty.ridge(0.01), TOWARD_USUAL});
    return new double[] {found[0], found[2]};
  }

  private Tried correct(
      double treeFactor, double linearFactor, Function<PenaltySearch, PenaltySearch.Trial> steps) {
    var blend = new Blend(treeFactor, linearFactor, Penalties.NONE);
    List<PenaltySearch.Split> splits =
        IntStream.range(0, halves.size())
            .mapToObj(
                i ->
                    new PenaltySearch.Split(
                        halves.get(i).design().blended(blend, halves.get(i).linear()),
                        validation.get(i).blended(blend, halves.get(i).linear())))
            .toList();
    PenaltySearch.Trial best = steps.apply(new PenaltySearch(splits, progress));
    splits.forEach(PenaltySearch.Split::release);
    return new Tried(new Blend(treeFactor, linearFactor, best.strengths()), best);
  }

  /** Of the trees and of the regression. */
  private double[] shares(boolean withLinear) {
    double[] shares = withLinear ? shares(USUAL_TREE_FACTOR, 1 - USUAL_TREE_FACTOR) : new double[2];
    if (shares[1] < LEAST_SHARE) {
      return shares(1, 0);
    }
    return shares[0] < LEAST_SHARE ? shares(0, 1) : shares;
  }

  /** Fitted near the usual ones. One that is usually 0 stays so. */
  private double[] shares(double... usual) {
    var sets = new ArrayList<Shards<LinearRows>>();
    for (int i = 0; i < halves.size(); i++) {
      double[] linear = halves.get(i).linear();
      sets.add(
          validation
              .get(i)
              .rows
              .map(rows -> rows.withOffsets(usual[0], usual[1], linear).asMargins(linear)));
    }
    double[] steps =
        fitMargins(
            sets,
            DoubleStream.of(usual)
                .mapToObj(
                    share ->
                        share == 0 ? Penalty.HELD_AT_ZERO : share == 1 ? TOWARD_ONE : TOWARD_USUAL)
                .toArray(Penalty[]::new));
    return IntStream.range(0, 2)
        .mapToDouble(i -> Math.max(0, Math.round(1000 * (usual[i] + steps[i])) / 1000.0))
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
