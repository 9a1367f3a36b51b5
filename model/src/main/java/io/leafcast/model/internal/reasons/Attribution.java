package io.leafcast.model.internal.reasons;

import io.leafcast.WrongCallException;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Term;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.schemas.internal.score.Score;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Splits a margin into a base and one contribution for each column. Immutable.
 *
 * <p>Every node has the mean weight of the leaves under it, by their training cover. Each step of a
 * row's path credits the change in that mean to the split's slot (Saabas's method), and each term
 * credits its distance from its training mean. A slot that is derived from several columns splits
 * its credit equally among them.
 */
public final class Attribution {
  private final ModelDefinition model;
  private final int[][] sources;
  private final double[][] means;

  /** By tree and node, the number of the first leaf under it. */
  private final int[][] firstLeaves;

  private final double base;

  public Attribution(ModelDefinition model) {
    this.model = model;
    sources = model.features().sources();
    List<Tree> trees = model.forest().trees();
    means = new double[trees.size()][];
    firstLeaves = new int[trees.size()][];
    int[] offsets = model.forest().leafOffsets();
    double sum = model.linear().bias() + Arrays.stream(model.linear().termMeans()).sum();
    for (int tree = 0; tree < means.length; tree++) {
      average(tree, offsets[tree]);
      sum += means[tree][0];
    }
    base = sum;
  }

  public static void checkCount(int reasons) {
    if (reasons < 0) {
      throw new WrongCallException("--reasons is " + reasons + ", but must be 0 or more");
    }
  }

  /** Returns the base, which is approximately the mean margin of the training rows. */
  public double base() {
    return base;
  }

  /** The columns that moved the margin furthest, either way, with the furthest first. */
  public List<Score.Reason> largest(FeatureRow row, int[] leaves, int count) {
    double[] moved = contributions(row.slots(), leaves);
    List<Column> columns = model.features().columns();
    return IntStream.range(0, moved.length - model.features().operandsOnly())
        .filter(column -> !(columns.get(column) instanceof Column.Derived))
        .boxed()
        .sorted(Comparator.comparingDouble(column -> -Math.abs(moved[column])))
        .limit(count)
        .map(
            column ->
                new Score.Reason(columns.get(column).name(), row.shown(column), moved[column]))
        .toList();
  }

  /** Returns each column's contribution to the margin, in column order. */
  public double[] contributions(double[] slots, int[] leaves) {
    var moved = new double[model.features().columns().size()];
    for (int index = 0; index < leaves.length; index++) {
      Tree tree = model.forest().trees().get(index);
      for (int node = 0; !tree.isLeaf(node); ) {
        int right = tree.right(node);
        int next = leaves[index] < firstLeaves[index][right] ? tree.left(node) : right;
        credit(tree.slot(node), means[index][next] - means[index][node], moved);
        node = next;
      }
    }
    List<Term> terms = model.linear().terms();
    double[] termMeans = model.linear().termMeans();
    for (int i = 0; i < terms.size(); i++) {
      Term term = terms.get(i);
      double mean = termMeans.length == 0 ? 0 : termMeans[i];
      credit(term.slot(), term.contribution(slots[term.slot()]) - mean, moved);
    }
    return moved;
  }

  private void credit(int slot, double amount, double[] moved) {
    for (int column : sources[slot]) {
      moved[column] += amount / sources[slot].length;
    }
  }

  private void average(int index, int offset) {
    Tree tree = model.forest().trees().get(index);
    var mean = new double[tree.size()];
    var first = new int[tree.size()];
    for (int node = tree.size() - 1; node >= 0; node--) {
      if (tree.isLeaf(node)) {
        first[node] = tree.leafNumber(node);
        mean[node] = model.linear().leafWeights()[offset + first[node]];
      } else {
        int left = tree.left(node);
        int right = tree.right(node);
        double cover = tree.cover(left) + tree.cover(right);
        double share = cover > 0 ? Math.max(0, Math.min(1, tree.cover(left) / cover)) : 0.5;
        first[node] = first[left];
        mean[node] = share * mean[left] + (1 - share) * mean[right];
      }
    }
    means[index] = mean;
    firstLeaves[index] = first;
  }
}
