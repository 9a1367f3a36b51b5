package io.leafcast.trainer.internal.linear;

import io.leafcast.trainer.internal.solver.Lbfgs;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.DoubleFunction;

/**
 * Chooses recipes by their loss on the validation rows, which the trees did not see.
 *
 * <p>The grid has thousands of points but its loss is smooth, so the search walks downhill on it,
 * one axis at a time, and starts each fit from the best so far. The factor and the leaf penalty
 * stand in for each other, so each factor gets its own walk over the penalties.
 */
public final class RecipeSearch {
  private static final double NO_LEAVES = Double.POSITIVE_INFINITY;
  private static final double[] FACTORS = {1, 0.75, 0.5, 0.25, 0};
  private static final double[] LEAF_PENALTIES = {10, 30, 100, 300, 1e3, 3e3, 1e4, 1e5, NO_LEAVES};
  private static final double[] NUMBER_PENALTIES = {1, 30, 1e3, 1e5};
  private static final double[] CATEGORY_PENALTIES = {0.1, 0.3, 1, 3, 10, 30, 100, 1e3, 1e5};
  private static final Lbfgs.Limits ROUGH = new Lbfgs.Limits(60, 3e-5);

  /** A smaller share of the loss than this is within the error of a rough fit. */
  private static final double WORTHWHILE = 1e-4;

  /** The best recipe of all, and the best that uses no trees. */
  public record Choice(Recipe combined, Recipe linearAlone) {}

  /** Rows to tune on. Those past {@code fitRows} are the validation rows. */
  public record Split(Design design, int fitRows) {}

  /** A recipe with its coefficients on each split, and its loss over all. */
  private record Trial(Recipe recipe, double[][] coefficients, double loss) {}

  private final List<Split> splits;
  private final Runnable progress;
  private final Set<Recipe> tried = new HashSet<>();

  private RecipeSearch(List<Split> splits, Runnable progress) {
    this.splits = splits;
    this.progress = progress;
  }

  public static Choice choose(List<Split> splits, Runnable progress) {
    return new RecipeSearch(splits, progress).choose();
  }

  private Choice choose() {
    var cold = new double[splits.size()][0];
    Trial linear = walkColumns(trial(new Recipe(0, NO_LEAVES, 30, 3), cold));
    Recipe alone = linear.recipe();
    Trial best = trial(new Recipe(1, 1e3, 30, 30), cold);
    for (double factor : FACTORS) {
      Recipe last = best.recipe();
      Trial next =
          factor == last.factor()
              ? best
              : trial(
                  new Recipe(
                      factor, last.leafPenalty(), last.numberPenalty(), last.categoryPenalty()),
                  best.coefficients());
      next = walkLeaves(next);
      next = walkCategories(next);
      if (next.loss() > best.loss()) {
        break;
      }
      best = next;
    }
    best = walkColumns(best);
    return new Choice(linear.loss() < best.loss() ? alone : best.recipe(), alone);
  }

  private Trial walkColumns(Trial start) {
    Trial best = walkCategories(start);
    Recipe from = best.recipe();
    return walk(
        best,
        NUMBER_PENALTIES,
        from.numberPenalty(),
        penalty -> new Recipe(from.factor(), from.leafPenalty(), penalty, from.categoryPenalty()));
  }

  private Trial walkCategories(Trial start) {
    Recipe from = start.recipe();
    return walk(
        start,
        CATEGORY_PENALTIES,
        from.categoryPenalty(),
        penalty -> new Recipe(from.factor(), from.leafPenalty(), from.numberPenalty(), penalty));
  }

  private Trial walkLeaves(Trial start) {
    Recipe from = start.recipe();
    return walk(
        start,
        LEAF_PENALTIES,
        from.leafPenalty(),
        penalty ->
            new Recipe(from.factor(), penalty, from.numberPenalty(), from.categoryPenalty()));
  }

  /** Steps down the ladder while that helps; if the first step does not, steps up it. */
  private Trial walk(Trial start, double[] ladder, double at, DoubleFunction<Recipe> recipe) {
    Trial best = start;
    for (int direction : new int[] {-1, 1}) {
      int rung = Arrays.binarySearch(ladder, at) + direction;
      for (; rung >= 0 && rung < ladder.length; rung += direction) {
        if (tried.contains(recipe.apply(ladder[rung]))) {
          break;
        }
        Trial next = trial(recipe.apply(ladder[rung]), best.coefficients());
        if (!(next.loss() < best.loss() * (1 - WORTHWHILE))) {
          break;
        }
        best = next;
      }
      if (best.loss() < start.loss()) {
        break;
      }
    }
    return best;
  }

  private Trial trial(Recipe recipe, double[][] starts) {
    progress.run();
    tried.add(recipe);
    var coefficients = new double[splits.size()][];
    double loss = 0;
    for (int i = 0; i < coefficients.length; i++) {
      Split split = splits.get(i);
      coefficients[i] = split.design().fit(recipe, split.fitRows(), starts[i], ROUGH);
      loss += split.design().lossFrom(split.fitRows(), recipe, coefficients[i]);
    }
    return new Trial(recipe, coefficients, loss);
  }
}
