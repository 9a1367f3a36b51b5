package io.leafcast.trainer.internal.linear;

import io.leafcast.model.internal.Forest;
import io.leafcast.model.internal.ForestKernel;
import io.leafcast.model.internal.LinearLayer;
import io.leafcast.model.internal.Term;
import io.leafcast.trainer.internal.solver.Block;
import io.leafcast.trainer.internal.solver.Lbfgs;
import io.leafcast.trainer.internal.solver.Likelihood;
import io.leafcast.trainer.internal.solver.LogisticRegression;
import io.leafcast.trainer.internal.solver.Penalty;
import io.leafcast.trainer.internal.solver.RowLikelihood;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * The training rows as the linear layer sees them, on top of one forest. The coefficients are the
 * columns', then the leaves' if the recipe uses them, then the bias.
 */
public final class Design {
  private static final Lbfgs.Limits FINAL = new Lbfgs.Limits(300, 1e-7);

  private final ColumnBlocks columns;
  private final Forest forest;
  private final List<Block> withLeaves;

  /** Without the base margin, so that the factor does not move the bias far. */
  private final double[] treeSums;

  /** Leaves are found by the kernel that will serve the model. */
  public Design(ColumnBlocks columns, Forest forest) {
    this.columns = columns;
    this.forest = forest;
    int rows = columns.rows.size();
    Block.OneHot[] leaves =
        forest.trees().stream()
            .map(tree -> Block.OneHot.of(tree.leafCount(), rows))
            .toArray(Block.OneHot[]::new);
    treeSums = new double[rows];
    ForestKernel.Walker walker = new ForestKernel(forest, columns.features.slots()).newWalker();
    int[] offsets = forest.leafOffsets();
    double[] values = forest.leafValues();
    var slots = new double[columns.features.slotCount()];
    var oneHot = new int[leaves.length];
    for (int row = 0; row < rows; row++) {
      columns.rows.slots(row, columns.features, slots);
      walker.walk(slots, oneHot);
      for (int tree = 0; tree < leaves.length; tree++) {
        leaves[tree].set(row, oneHot[tree] - offsets[tree]);
        treeSums[row] += values[oneHot[tree]];
      }
    }
    withLeaves = Stream.<Block>concat(columns.blocks().stream(), Stream.of(leaves)).toList();
  }

  /** Fits on all rows, and folds the factor into the leaves' weights. */
  public LinearLayer fit(Recipe recipe) {
    double[] coefficients = fit(recipe, columns.rows.size(), new double[0], FINAL);
    int firstLeaf = columns.width();
    double[] weights = forest.leafValues();
    for (int leaf = 0; leaf < weights.length; leaf++) {
      double correction = recipe.usesLeaves() ? coefficients[firstLeaf + leaf] : 0;
      weights[leaf] = recipe.factor() * weights[leaf] + correction;
    }
    var terms = new ArrayList<Term>();
    double bias = forest.baseMargin() + coefficients[coefficients.length - 1];
    bias += columns.addTerms(coefficients, terms);
    return new LinearLayer(bias, weights, terms);
  }

  /** Fits on the first rows, starting from earlier coefficients if they are of the same shape. */
  double[] fit(Recipe recipe, int rows, double[] earlier, Lbfgs.Limits limits) {
    var penalties = new Penalty[columns.width() + (recipe.usesLeaves() ? forest.leafCount() : 0)];
    Arrays.fill(penalties, Penalty.ridge(recipe.leafPenalty()));
    Arrays.fill(penalties, 0, columns.width(), Penalty.ridge(recipe.categoryPenalty()));
    Arrays.fill(penalties, 0, columns.numberWidth(), Penalty.ridge(recipe.numberPenalty()));
    double[] start =
        earlier.length == penalties.length + 1 ? earlier : new double[penalties.length + 1];
    return LogisticRegression.fit(likelihood(recipe, 0, rows), penalties, start, limits);
  }

  /** The summed loss of the rows from {@code first} on. */
  double lossFrom(int first, Recipe recipe, double[] coefficients) {
    return likelihood(recipe, first, columns.rows.size())
        .loss(coefficients, new double[coefficients.length]);
  }

  private Likelihood likelihood(Recipe recipe, int from, int to) {
    var targets =
        new RowLikelihood.Targets(
            columns.rows::isPositive,
            row -> 1,
            row -> forest.baseMargin() + recipe.factor() * treeSums[row]);
    return new RowLikelihood(
        recipe.usesLeaves() ? withLeaves : columns.blocks(), targets, from, to);
  }
}
