package io.leafcast.model.internal.kernel;

import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.SlotTypes;
import io.leafcast.model.internal.definition.Tree;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A forest laid out for {@link VectorWalk}, which takes a block of rows through two levels of a
 * tree at a time.
 *
 * <p>The block is first turned into {@link BlockSplitKeys}. A row's position in a tree is then one
 * byte: the number of the first leaf under its node. Each tree is cut into two-level subtrees, each
 * a split with its two children. They run in preorder, so the rows at a subtree are exactly those
 * whose byte is its first leaf, and each of them takes the first leaf of the grandchild that it
 * goes to. Trees are never padded, so time and memory are proportional to the count of splits.
 *
 * <p>For example, with splits A to D and leaves 0 to 4:
 *
 * <pre>
 *       A            subtree  splits   grandchildren's first leaves
 *     /   \          first    A, B, C  0, 1, 2, 3
 *    B     C         second   D, D, D  3, 3, 4, 4
 *   / \   / \
 *  0   1 2   D
 *           / \
 *          3   4
 * </pre>
 *
 * <p>Every row starts at 0. The first subtree moves a row that goes right twice to 3. The second
 * changes only the rows at 3, and moves those that go right to 4. A child that is a leaf repeats
 * its parent's test, and both outcomes give that leaf.
 */
final class BlockForest {
  static final int ROWS = 256;

  /** Each of three splits has a key, a mask and a bound; then come four grandchildren. */
  static final int INTS_IN_A_SUBTREE = 13;

  private static final int MOST_LEAVES = 256;

  final BlockSplitKeys keys;
  final int[] subtrees;

  /** The index at which each tree's subtrees begin, followed by the total length. */
  final int[] treeStarts;

  private BlockForest(Forest forest, BlockSplitKeys keys) {
    this.keys = keys;
    treeStarts = new int[forest.trees().size() + 1];
    IntStream.Builder all = IntStream.builder();
    for (int index = 0; index < forest.trees().size(); index++) {
      treeStarts[index + 1] =
          treeStarts[index] + INTS_IN_A_SUBTREE * add(forest.trees().get(index), index, 0, all);
    }
    subtrees = all.build().toArray();
  }

  /** Lays out the forest, or returns null if its trees or lookup tables are too large. */
  static @Nullable BlockForest of(Forest forest, SlotTypes slots) {
    if (forest.trees().stream().anyMatch(tree -> tree.leafCount() > MOST_LEAVES)) {
      return null;
    }
    var keys = new BlockSplitKeys(forest, slots);
    return keys.fit() ? new BlockForest(forest, keys) : null;
  }

  /**
   * Adds the subtrees from a node down, and returns their count. A leaf acts as its own two
   * children.
   */
  private int add(Tree tree, int index, int node, IntStream.Builder into) {
    if (tree.isLeaf(node)) {
      return 0;
    }
    int[] children = {tree.left(node), tree.right(node)};
    int[] grandchildren =
        IntStream.of(children)
            .flatMap(
                child ->
                    tree.isLeaf(child)
                        ? IntStream.of(child, child)
                        : IntStream.of(tree.left(child), tree.right(child)))
            .toArray();
    IntStream.of(node, children[0], children[1])
        .mapToObj(split -> keys.test(index, tree.isLeaf(split) ? node : split))
        .forEach(test -> into.add(test.start()).add(test.mask()).add(test.bound()));
    IntStream.of(grandchildren).forEach(grandchild -> into.add(firstLeaf(tree, grandchild)));
    int count = 1;
    for (int grandchild : grandchildren) {
      count += add(tree, index, grandchild, into);
    }
    return count;
  }

  private static int firstLeaf(Tree tree, int node) {
    return tree.isLeaf(node) ? tree.leafNumber(node) : firstLeaf(tree, tree.left(node));
  }
}
