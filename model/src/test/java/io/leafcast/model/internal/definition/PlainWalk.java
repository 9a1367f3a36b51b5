package io.leafcast.model.internal.definition;

import java.util.Arrays;
import java.util.stream.IntStream;

/** The kernel's oracle: one tree at a time, with a branch at every node. */
public final class PlainWalk {
  private PlainWalk() {}

  public static int[] leaves(Forest forest, double[] slots) {
    return forest.trees().stream().mapToInt(tree -> leaf(tree, slots)).toArray();
  }

  private static int leaf(Tree tree, double[] slots) {
    int node = 0;
    while (!tree.isLeaf(node)) {
      node = goesLeft(tree, node, slots[tree.slot(node)]) ? tree.left(node) : tree.right(node);
    }
    return (int) IntStream.range(0, node).filter(tree::isLeaf).count();
  }

  private static boolean goesLeft(Tree tree, int node, double value) {
    if (Double.isNaN(value)) {
      return tree.missingLeft(node);
    }
    if (tree.kind(node) == Tree.Kind.AT_MOST) {
      return value <= tree.threshold(node);
    }
    boolean listed = Arrays.stream(tree.codes(node)).anyMatch(code -> code == value);
    return listed == (tree.kind(node) == Tree.Kind.IN_SET);
  }
}
