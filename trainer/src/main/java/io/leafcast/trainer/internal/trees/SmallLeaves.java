package io.leafcast.trainer.internal.trees;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import java.util.ArrayList;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;

/** Undoes splits that leave too few rows on one side, which XGBoost has no parameter for. */
public final class SmallLeaves {
  private SmallLeaves() {}

  public static Forest prune(Forest forest, Examples rows, FeaturePlan plan, Settings settings) {
    int leastRows = settings.get(TreeSettings.MIN_ROWS);
    double leastWeight = settings.get(TreeSettings.MIN_WEIGHT_SHARE) * rows.weight();
    if (leastRows == 1 && leastWeight == 0) {
      return forest;
    }
    int leaves = forest.leafCount();
    ModelDefinition trees = plan.withAllSlots(forest, LinearLayer.of(forest));
    double[] sums =
        rows.shards()
            .sum(
                shard -> {
                  var own = new double[2 * leaves];
                  plan.score(
                      trees,
                      shard,
                      true,
                      (row, slots, scorer) -> {
                        for (int leaf : scorer.oneHot()) {
                          own[leaf]++;
                          own[leaves + leaf] += row.weight();
                        }
                      });
                  return own;
                });
    int[] offsets = forest.leafOffsets();
    var pruned = new ArrayList<Tree>();
    for (int index = 0; index < offsets.length; index++) {
      Tree tree = forest.trees().get(index);
      int first = offsets[index];
      double[] counts = totals(tree, leaf -> sums[first + tree.leafNumber(leaf)]);
      double[] weights = totals(tree, leaf -> sums[leaves + first + tree.leafNumber(leaf)]);
      var built = new Tree.Builder();
      copy(tree, 0, node -> counts[node] >= leastRows && weights[node] >= leastWeight, built);
      pruned.add(built.build());
    }
    return new Forest(forest.baseMargin(), pruned);
  }

  /**
   * Copies a subtree. If one side of a split is too small, its rows join the other side, whose own
   * splits are kept.
   */
  private static void copy(Tree tree, int node, IntPredicate isLarge, Tree.Builder into) {
    if (tree.isLeaf(node)) {
      into.leaf(tree.value(node), tree.cover(node));
      return;
    }
    int left = tree.left(node);
    int right = tree.right(node);
    if (isLarge.test(left) && isLarge.test(right)) {
      into.splitLike(tree, node, tree.slot(node));
      copy(tree, left, isLarge, into);
      copy(tree, right, isLarge, into);
    } else if (isLarge.test(left) || isLarge.test(right)) {
      copy(tree, isLarge.test(left) ? left : right, isLarge, into);
    } else {
      into.leaf(
          totals(tree, leaf -> tree.value(leaf) * tree.cover(leaf))[node]
              / Math.max(tree.cover(node), 1e-9),
          tree.cover(node));
    }
  }

  /** For each node, the sum over the leaves under it. */
  private static double[] totals(Tree tree, IntToDoubleFunction ofLeaf) {
    var totals = new double[tree.size()];
    for (int node = tree.size() - 1; node >= 0; node--) {
      totals[node] =
          tree.isLeaf(node)
              ? ofLeaf.applyAsDouble(node)
              : totals[tree.left(node)] + totals[tree.right(node)];
    }
    return totals;
  }
}
