package io.leafcast.model.internal.kernel;

import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.SlotTypes;
import io.leafcast.model.internal.definition.Tree;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Finds a row's leaves with no branch on its values and no allocation.
 *
 * <p>The row is first turned into keys of 32 bits ({@link RowSplitKeys}). A node is one long: from
 * the top, its first child, 32 bits that overflow where its key passes its bound, and the index of
 * that key. Adding the key to the node carries into the child just where the row goes to the second
 * one, so a step is a load, an addition and a shift. A leaf is its own first child and adds key 0,
 * which is always 0; its 32 bits are its one-hot position. In a forest with categorical splits,
 * five more bits say how far to shift the key, so that one bit of it decides.
 *
 * <p>Neighbouring trees of like depth form a grove, and step down one level together. Those steps
 * do not depend on each other, so the processor overlaps their loads. A node costs at most 16
 * bytes, however lopsided its tree. A tree with too many nodes for the bits that are left takes a
 * plain walk.
 */
final class ForestKernel {
  private static final int SHIFT_BITS = 5;
  private static final int MOST_TREES_IN_A_GROVE = 128;

  private static final int[] ROOTS = IntStream.range(0, MOST_TREES_IN_A_GROVE).toArray();

  private final RowSplitKeys rowKeys;
  private final Grove[] groves;
  private final List<Tree> trees;
  private final int[] leafOffsets;
  private final int keyBits;

  /** Where a node's 32 bits begin. */
  private final int fieldAt;

  /** {@code nodes} is a power of two long, and empty for one tree that takes a plain walk. */
  private record Grove(int firstTree, int trees, int depth, long[] nodes) {}

  ForestKernel(Forest forest, SlotTypes slots) {
    trees = forest.trees();
    leafOffsets = forest.leafOffsets();
    var layout = new RowSplitKeys.Layout(forest, slots);
    keyBits = bitsFor(layout.keyCount());
    fieldAt = keyBits + (layout.hasSets() ? SHIFT_BITS : 0);
    rowKeys = layout.build(fieldAt);
    var all = new ArrayList<Grove>();
    for (int first = 0; first < trees.size(); first += all.get(all.size() - 1).trees()) {
      all.add(grove(first, layout));
    }
    groves = all.toArray(Grove[]::new);
  }

  /** The buffers of one thread. */
  Walker newWalker() {
    return new Walker();
  }

  /** Walks rows down the trees. */
  final class Walker {
    private final long[] keys = new long[1 << keyBits];
    private final int[] lanes = new int[MOST_TREES_IN_A_GROVE];

    private Walker() {}

    /** Writes the one-hot position of the row's leaf in each tree. */
    void walk(double[] slots, int[] oneHot) {
      rowKeys.write(slots, keys);
      for (Grove grove : groves) {
        if (grove.nodes().length == 0) {
          oneHot[grove.firstTree()] =
              leafOffsets[grove.firstTree()] + trees.get(grove.firstTree()).leafOf(slots);
          continue;
        }
        System.arraycopy(ROOTS, 0, lanes, 0, grove.trees());
        for (int level = 0; level < grove.depth(); level++) {
          if (fieldAt == keyBits) {
            step(grove.nodes(), keys, lanes, grove.trees(), fieldAt + Integer.SIZE);
          } else {
            stepWithSets(grove.nodes(), keys, lanes, grove.trees(), fieldAt);
          }
        }
        read(grove.nodes(), lanes, grove.trees(), fieldAt, oneHot, grove.firstTree());
      }
    }
  }

  /** An index that is masked by its array's length needs no check of its bounds. */
  private static void step(long[] nodes, long[] keys, int[] lanes, int trees, int childAt) {
    for (int lane = 0; lane < trees; lane++) {
      long node = nodes[lanes[lane] & (nodes.length - 1)];
      lanes[lane] = (int) ((node + keys[(int) node & (keys.length - 1)]) >>> childAt);
    }
  }

  private static void stepWithSets(long[] nodes, long[] keys, int[] lanes, int trees, int fieldAt) {
    long field = 0xffffffffL << fieldAt;
    int shiftAt = fieldAt - SHIFT_BITS;
    int childAt = fieldAt + Integer.SIZE;
    for (int lane = 0; lane < trees; lane++) {
      long node = nodes[lanes[lane] & (nodes.length - 1)];
      long key = keys[(int) node & (keys.length - 1)] << ((int) node >>> shiftAt & 31);
      lanes[lane] = (int) ((node + (key & field)) >>> childAt);
    }
  }

  private static void read(
      long[] nodes, int[] lanes, int trees, int fieldAt, int[] oneHot, int first) {
    for (int lane = 0; lane < trees; lane++) {
      oneHot[first + lane] = (int) (nodes[lanes[lane] & (nodes.length - 1)] >>> fieldAt);
    }
  }

  /** It ends before a tree that would make more than a quarter of its steps idle ones. */
  private Grove grove(int first, RowSplitKeys.Layout layout) {
    long room = 1L << (Integer.SIZE - fieldAt);
    int count = 0;
    int size = 0;
    int depth = 0;
    for (long steps = 0; first + count < trees.size() && count < MOST_TREES_IN_A_GROVE; count++) {
      Tree next = trees.get(first + count);
      steps += next.depth();
      if (size + next.size() > room
          || 3L * (count + 1) * Math.max(depth, next.depth()) > 4 * steps + MOST_TREES_IN_A_GROVE) {
        break;
      }
      size += next.size();
      depth = Math.max(depth, next.depth());
    }
    return count == 0
        ? new Grove(first, 1, 0, new long[0])
        : new Grove(first, count, depth, place(first, count, size, layout));
  }

  /** Breadth first, so that the two children of a split are neighbours. */
  private long[] place(int first, int count, int size, RowSplitKeys.Layout layout) {
    var nodes = new long[1 << bitsFor(size)];
    var treeAt = new int[size];
    var nodeAt = new int[size];
    for (int lane = 0; lane < count; lane++) {
      treeAt[lane] = first + lane;
    }
    for (int place = 0, free = count; place < size; place++) {
      Tree tree = trees.get(treeAt[place]);
      int node = nodeAt[place];
      if (tree.isLeaf(node)) {
        nodes[place] =
            ((long) place << Integer.SIZE | (leafOffsets[treeAt[place]] + tree.leafNumber(node)))
                << fieldAt;
        continue;
      }
      RowSplitKeys.Test test = layout.test(treeAt[place], node);
      nodes[place] =
          ((long) free << Integer.SIZE | Integer.toUnsignedLong(~test.bound())) << fieldAt
              | (long) test.shift() << keyBits
              | test.key();
      // A row goes to the second child where the split's set holds its code.
      boolean leftFirst = tree.kind(node) != Tree.Kind.IN_SET;
      nodeAt[free] = leftFirst ? tree.left(node) : tree.right(node);
      nodeAt[free + 1] = leftFirst ? tree.right(node) : tree.left(node);
      treeAt[free++] = treeAt[place];
      treeAt[free++] = treeAt[place];
    }
    return nodes;
  }

  private static int bitsFor(int count) {
    return Integer.SIZE - Integer.numberOfLeadingZeros(count - 1);
  }
}
