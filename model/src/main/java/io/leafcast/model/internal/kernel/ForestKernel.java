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
 * <p>The row is first turned into unsigned 32-bit keys ({@link RowSplitKeys}). A split sends the
 * row to its second child if its key is above its bound. Each node is one long:
 *
 * <pre>
 * bit 63                                        fieldAt               0
 * +-------------+-------------------------------+-----------+---------+
 * | first child | field: ~bound (32 bits)       | key index | shift   |
 * +-------------+-------------------------------+-----------+---------+
 * </pre>
 *
 * <p>Keys are stored shifted left by {@code fieldAt}, so they line up with the field. Adding the
 * key to the node overflows the field exactly when the key is above the bound, and the carry turns
 * the first child into the second, which is stored next to it. So a step is a load, an addition and
 * a shift. For example, with first child 6 and bound 2:
 *
 * <pre>
 *        child  field                 child  field
 * node   6      0xfffffffd     node   6      0xfffffffd
 * key           0x00000002     key           0x00000003
 * sum    6      0xffffffff     sum    7      0x00000000
 * </pre>
 *
 * <p>A leaf is its own first child and adds key 0, which is always 0, so a row stays there. Its
 * field holds its one-hot position. The six shift bits exist only in a forest with categorical
 * splits. They move one bit of the key to the top of the field, where it decides the carry.
 *
 * <p>Neighbouring trees of similar depth form a group, and step down one level together. Those
 * steps do not depend on each other, so the processor overlaps their loads. A node costs at most 16
 * bytes, however unbalanced its tree. A tree with too many nodes for the child bits is walked by
 * {@link Tree#leafOf} instead.
 */
final class ForestKernel {
  private static final int SHIFT_BITS = 6;
  private static final int MOST_TREES_IN_A_GROUP = 128;

  private static final int[] ROOTS = IntStream.range(0, MOST_TREES_IN_A_GROUP).toArray();

  private final RowSplitKeys rowKeys;
  private final TreeGroup[] groups;
  private final List<Tree> trees;
  private final int[] leafOffsets;
  private final int keyBits;

  /** The position of the lowest bit of a node's 32-bit field. */
  private final int fieldAt;

  /**
   * Trees that are walked together. The length of {@code nodes} is a power of two, or 0 for a
   * single tree that {@link Tree#leafOf} walks.
   */
  private record TreeGroup(int firstTree, int trees, int depth, long[] nodes) {}

  ForestKernel(Forest forest, SlotTypes slots) {
    trees = forest.trees();
    leafOffsets = forest.leafOffsets();
    var layout = new RowSplitKeys.Layout(forest, slots);
    keyBits = bitsFor(layout.keyCount());
    fieldAt = keyBits + (layout.hasSets() ? SHIFT_BITS : 0);
    rowKeys = layout.build(fieldAt);
    var all = new ArrayList<TreeGroup>();
    for (int first = 0; first < trees.size(); first += all.get(all.size() - 1).trees()) {
      all.add(group(first, layout));
    }
    groups = all.toArray(TreeGroup[]::new);
  }

  /** Returns a walker with its own buffers, for one thread. */
  Walker newWalker() {
    return new Walker();
  }

  /** Walks rows down the trees. */
  final class Walker {
    private final long[] keys = new long[1 << keyBits];
    private final int[] lanes = new int[MOST_TREES_IN_A_GROUP];

    private Walker() {}

    /** Writes the one-hot position of the row's leaf in each tree. */
    void walk(double[] slots, int[] oneHot) {
      rowKeys.write(slots, keys);
      for (TreeGroup group : groups) {
        if (group.nodes().length == 0) {
          oneHot[group.firstTree()] =
              leafOffsets[group.firstTree()] + trees.get(group.firstTree()).leafOf(slots);
          continue;
        }
        System.arraycopy(ROOTS, 0, lanes, 0, group.trees());
        for (int level = 0; level < group.depth(); level++) {
          if (fieldAt == keyBits) {
            step(group.nodes(), keys, lanes, group.trees(), fieldAt + Integer.SIZE);
          } else {
            stepWithSets(group.nodes(), keys, lanes, group.trees(), fieldAt);
          }
        }
        read(group.nodes(), lanes, group.trees(), fieldAt, oneHot, group.firstTree());
      }
    }
  }

  /**
   * Moves down one level in each tree. Masking an index by its array's length lets the JIT compiler
   * drop the bounds check.
   */
  private static void step(long[] nodes, long[] keys, int[] lanes, int trees, int childAt) {
    for (int lane = 0; lane < trees; lane++) {
      long node = nodes[lanes[lane] & (nodes.length - 1)];
      lanes[lane] = (int) ((node + keys[(int) node & (keys.length - 1)]) >>> childAt);
    }
  }

  private static void stepWithSets(long[] nodes, long[] keys, int[] lanes, int trees, int fieldAt) {
    long field = 0xffffffffL << fieldAt;
    int childAt = fieldAt + Integer.SIZE;
    for (int lane = 0; lane < trees; lane++) {
      long node = nodes[lanes[lane] & (nodes.length - 1)];
      long key = keys[((int) node >>> SHIFT_BITS) & (keys.length - 1)] << (int) node;
      lanes[lane] = (int) ((node + (key & field)) >>> childAt);
    }
  }

  private static void read(
      long[] nodes, int[] lanes, int trees, int fieldAt, int[] oneHot, int first) {
    for (int lane = 0; lane < trees; lane++) {
      oneHot[first + lane] = (int) (nodes[lanes[lane] & (nodes.length - 1)] >>> fieldAt);
    }
  }

  /**
   * Builds the group that starts at tree {@code first}. It ends before a tree that would not fit,
   * or that would make more than about a quarter of the steps idle, by being much deeper or
   * shallower than the rest.
   */
  private TreeGroup group(int first, RowSplitKeys.Layout layout) {
    long room = 1L << (Integer.SIZE - fieldAt);
    int count = 0;
    int size = 0;
    int depth = 0;
    for (long steps = 0; first + count < trees.size() && count < MOST_TREES_IN_A_GROUP; count++) {
      Tree next = trees.get(first + count);
      steps += next.depth();
      if (size + next.size() > room
          || 3L * (count + 1) * Math.max(depth, next.depth()) > 4 * steps + MOST_TREES_IN_A_GROUP) {
        break;
      }
      size += next.size();
      depth = Math.max(depth, next.depth());
    }
    return count == 0
        ? new TreeGroup(first, 1, 0, new long[0])
        : new TreeGroup(first, count, depth, place(first, count, size, layout));
  }

  /** Encodes a group's nodes breadth first, so that the two children of a split are adjacent. */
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
              | (long) test.key() << (fieldAt - keyBits)
              | test.shift();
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
