package io.leafcast.model.internal;

import java.util.stream.IntStream;

/**
 * Finds a row's leaves with no branch on its values and no allocation.
 *
 * <p>The row is first turned into int keys ({@link SlotKeys}). Then every node, whatever its kind,
 * is the same sum: {@code next = firstChild + (((bound - key) >>> shift) & 1)}.
 *
 * <ul>
 *   <li>A numeric split has its threshold's rank as the bound and shifts by 31, for the sign.
 *   <li>A categorical split has the bound −1, which inverts the key, and shifts to its own bit.
 *   <li>A leaf is its own first child and tests key 0, which is always 0, so it stays where it is.
 *       Its bound is its one-hot position.
 * </ul>
 *
 * <p>All trees step down one level together. The steps of a level do not depend on each other, so
 * the processor overlaps their loads. Trees are ordered deepest first, and a level takes only those
 * that reach it. A node costs 12 bytes, however lopsided its tree.
 */
public final class ForestKernel {
  private static final int SHIFT_AT = 32;
  private static final int BOUND_AT = 37;

  private final SlotKeys[] slotKeys;
  private final int keyCount;
  private final long[] tests;
  private final int[] firstChildren;
  private final int[] treesAtLevel;

  /** Where each tree stands in the order of depth, which is also the index of its root. */
  private final int[] lanes;

  public ForestKernel(Forest forest, Slots slots) {
    var layout = new NodeLayout(forest, slots);
    slotKeys = layout.slotKeys.toArray(SlotKeys[]::new);
    keyCount = layout.keyCount;
    tests = layout.tests;
    firstChildren = layout.firstChildren;
    treesAtLevel = layout.treesAtLevel;
    lanes = layout.lanes;
  }

  static long test(int key, int bound, int shift) {
    return ((long) bound << BOUND_AT) | ((long) shift << SHIFT_AT) | key;
  }

  /** The buffers of one thread. */
  public Walker newWalker() {
    return new Walker();
  }

  /** Walks rows down the trees. */
  public final class Walker {
    private final int[] keys = new int[keyCount];
    private final int[] nodes = new int[lanes.length];
    private final int[] roots = IntStream.range(0, lanes.length).toArray();

    private Walker() {}

    /** Writes the one-hot position of the row's leaf in each tree. */
    public void walk(double[] slots, int[] oneHot) {
      for (SlotKeys slot : slotKeys) {
        slot.write(slots, keys);
      }
      System.arraycopy(roots, 0, nodes, 0, nodes.length);
      for (int trees : treesAtLevel) {
        step(tests, firstChildren, keys, nodes, trees);
      }
      for (int tree = 0; tree < lanes.length; tree++) {
        oneHot[tree] = (int) (tests[nodes[lanes[tree]]] >> BOUND_AT);
      }
    }
  }

  private static void step(long[] tests, int[] firstChildren, int[] keys, int[] nodes, int trees) {
    for (int lane = 0; lane < trees; lane++) {
      int node = nodes[lane];
      long test = tests[node];
      int difference = (int) (test >> BOUND_AT) - keys[(int) test];
      // An int's shift takes the low five bits of its count, so the bound above them drops out.
      nodes[lane] = firstChildren[node] + ((difference >>> (int) (test >>> SHIFT_AT)) & 1);
    }
  }
}
