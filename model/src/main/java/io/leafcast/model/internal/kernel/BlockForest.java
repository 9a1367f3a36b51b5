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
 * <p>The block is first turned into {@link BlockSplitKeys}. All the state of a row in a tree is
 * then one byte: the number of the first leaf under its node. A twig is a split and its two
 * children. Twigs run in preorder, so the rows at a twig are just those whose byte is its first
 * leaf, and each takes the first leaf of the grandchild that it goes to. Trees are never padded, so
 * time and memory follow the count of splits.
 */
final class BlockForest {
  static final int ROWS = 256;

  /** Each of three splits has a key, a mask and a bound; then come four grandchildren. */
  static final int INTS_IN_A_TWIG = 13;

  private static final int MOST_LEAVES = 256;

  final BlockSplitKeys keys;
  final int[] twigs;

  /** By tree, where its twigs begin; and last where all end. */
  final int[] treeStarts;

  private BlockForest(Forest forest, BlockSplitKeys keys) {
    this.keys = keys;
    treeStarts = new int[forest.trees().size() + 1];
    IntStream.Builder all = IntStream.builder();
    for (int index = 0; index < forest.trees().size(); index++) {
      treeStarts[index + 1] =
          treeStarts[index] + INTS_IN_A_TWIG * add(forest.trees().get(index), index, 0, all);
    }
    twigs = all.build().toArray();
  }

  /** Null for a forest whose trees or tables are too large for it. */
  static @Nullable BlockForest of(Forest forest, SlotTypes slots) {
    if (forest.trees().stream().anyMatch(tree -> tree.leafCount() > MOST_LEAVES)) {
      return null;
    }
    var keys = new BlockSplitKeys(forest, slots);
    return keys.fit() ? new BlockForest(forest, keys) : null;
  }

  /** Adds the twigs from a node down, and returns their count. A leaf is its own two children. */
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
