package io.leafcast.model.internal.definition;

import java.io.Serializable;
import java.util.List;
import java.util.stream.IntStream;

/** The boosted trees. Their own margin is the base margin plus one leaf value from each. */
public record Forest(double baseMargin, List<Tree> trees) implements Serializable {
  public static final int MAX_TREES = 100_000;
  public static final int MAX_NODES = 16_000_000;

  public Forest {
    trees = List.copyOf(trees);
    ModelChecks.weights("the base margin", baseMargin);
    ModelChecks.atMost(trees.size(), MAX_TREES, "trees");
    ModelChecks.atMost(trees.stream().mapToLong(Tree::size).sum(), MAX_NODES, "nodes");
  }

  /** The forest whose margin is {@code factor} times this one's, plus {@code shift}. */
  public Forest rescaled(double factor, double shift) {
    return new Forest(
        factor * baseMargin + shift,
        trees.stream().map(tree -> tree.moved(slot -> slot, factor)).toList());
  }

  public int leafCount() {
    return trees.stream().mapToInt(Tree::leafCount).sum();
  }

  /** Whether the array holds one valid leaf number for each tree. */
  public boolean has(int[] leaves) {
    boolean fit = leaves.length == trees.size();
    for (int tree = 0; fit && tree < leaves.length; tree++) {
      fit = leaves[tree] >= 0 && leaves[tree] < trees.get(tree).leafCount();
    }
    return fit;
  }

  /** The one-hot position of each tree's leaf 0. */
  public int[] leafOffsets() {
    var offsets = new int[trees.size()];
    for (int tree = 1; tree < offsets.length; tree++) {
      offsets[tree] = offsets[tree - 1] + trees.get(tree - 1).leafCount();
    }
    return offsets;
  }

  /** The leaves' values, by one-hot position. */
  public double[] leafValues() {
    return trees.stream()
        .flatMapToDouble(
            tree -> IntStream.range(0, tree.size()).filter(tree::isLeaf).mapToDouble(tree::value))
        .toArray();
  }

  /** The count of splits on the longest path of any tree. */
  public int depth() {
    return trees.stream().mapToInt(Tree::depth).max().orElse(0);
  }
}
