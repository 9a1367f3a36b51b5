package io.leafcast.model.internal.kernel;

import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.SlotTypes;
import io.leafcast.model.internal.definition.Tree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the leaves of 64 rows at once by bit slicing: a long holds one bit for each row. It is
 * plain arithmetic on longs, so it needs no vector instructions, and runs alike on every JVM.
 *
 * <p>Leaves are numbered from left to right. Let from(k) be the rows whose leaf is k or later. A
 * split covers the leaves from {@code low} up to {@code high}, and its right child begins at {@code
 * middle}. With the outcome of its test from {@link BlockTests}, it takes one step:
 *
 * <pre>
 * from(middle) = from(low) &amp; goesRight | from(high)
 * </pre>
 *
 * <p>A root's from(low) is all rows and its from(high) is none, and every other split takes the two
 * from its ancestors. For example:
 *
 * <pre>
 *       A          from(2) = all     &amp; A | none
 *     /   \        from(1) = all     &amp; B | from(2)
 *    B     C       from(3) = from(2) &amp; C | none
 *   / \   / \
 *  0   1 2   3
 * </pre>
 *
 * <p>From one leaf to the next, the Gray code of the leaf's number changes in one bit: that of the
 * number's trailing zeros. So each step also flips its rows in that bit's plane. The eight planes
 * of a tree are at last turned from Gray code into binary, and transposed into a byte for each row.
 *
 * <p>Neighbouring trees form a group, whose steps run level by level, so that successive steps do
 * not depend on each other. Time and memory are proportional to the count of splits.
 */
final class BlockForest {
  static final int ROWS = Long.SIZE;

  private static final int PLANES = Byte.SIZE;
  private static final int MOST_LEAVES = 1 << PLANES;

  /** A step is one long. From its lowest bit, it holds from(low), from(high), plane and test. */
  private static final int SET_BITS = 10;

  private static final int PLANE_BITS = 20;
  private static final int TEST_AT = 2 * SET_BITS + PLANE_BITS;
  private static final int LONGEST_BUFFER = 1 << 20;

  /** A group's sets of rows are all rows, no rows, and then the result of each step. */
  private static final int SETS = 1 << SET_BITS;

  private static final int ALL = 0;
  private static final int NONE = 1;
  private static final int FIRST_RESULT = 2;

  private final BlockTests tests;
  private final long[][] groups;
  private final int trees;
  private final int fewestRows;

  /** A split whose ancestors have their steps. */
  private record Waiting(int tree, int node, int low, int high) {}

  private BlockForest(Forest forest, BlockTests tests) {
    this.tests = tests;
    trees = forest.trees().size();
    var all = new ArrayList<long[]>();
    for (int first = 0, end = 0; first < trees; first = end) {
      int splits = 0;
      while (end < trees && splits + forest.trees().get(end).leafCount() <= SETS - FIRST_RESULT) {
        splits += forest.trees().get(end++).leafCount() - 1;
      }
      all.add(group(forest.trees(), first, end, splits));
    }
    groups = all.toArray(long[][]::new);
    long blockSteps = forest.leafCount() + tests.steps() + 32L * trees;
    long rowSteps = forest.trees().stream().mapToLong(Tree::depth).sum() + trees + 1;
    fewestRows = (int) Math.min(ROWS + 1, 2 + blockSteps / rowSteps);
  }

  /** Lays out the forest, or returns null if its trees or a walker's buffers would be too large. */
  static @Nullable BlockForest of(Forest forest, SlotTypes slots) {
    if (forest.trees().stream().anyMatch(tree -> tree.leafCount() > MOST_LEAVES)) {
      return null;
    }
    var tests = new BlockTests(forest, slots);
    return tests.bufferLength() > LONGEST_BUFFER ? null : new BlockForest(forest, tests);
  }

  /** Fewer rows than this are quicker one at a time. */
  int fewestRows() {
    return fewestRows;
  }

  /** Returns a walker with its own buffers, for one thread. */
  Walker newWalker() {
    return new Walker();
  }

  /** Walks blocks down the trees. */
  final class Walker {
    /** For each eight rows and each tree, a long whose bytes are those rows' leaves. */
    final long[][] leaves = new long[PLANES][trees];

    private final int[] places = new int[ROWS];
    private final long[] buckets = tests.newBuckets();
    private final long[] outcomes = new long[tests.testCount()];
    private final long[] sets = new long[SETS];
    private final long[] planes = new long[PLANES * trees];

    private Walker() {
      sets[ALL] = -1;
    }

    void walk(double[][] rows, int count) {
      tests.write(rows, count, places, buckets, outcomes);
      Arrays.fill(planes, 0);
      for (long[] steps : groups) {
        run(steps, outcomes, sets, planes);
      }
      for (int plane = PLANES - 1; plane >= 0; plane--) {
        System.arraycopy(planes, plane * trees, leaves[plane], 0, trees);
        if (plane < PLANES - 1) {
          flip(leaves[plane], leaves[plane + 1]);
        }
      }
      transpose(4, 0x0f0f0f0f0f0f0f0fL);
      transpose(2, 0x3333333333333333L);
      transpose(1, 0x5555555555555555L);
    }

    /** One of the three rounds that transpose each square of 8 planes by 8 bits. */
    private void transpose(int distance, long mask) {
      for (int plane = 0; plane < PLANES; plane++) {
        if ((plane & distance) == 0) {
          exchange(leaves[plane], leaves[plane + distance], distance, mask);
        }
      }
    }
  }

  /** Masking an index by its array's length lets the JIT compiler drop the bounds check. */
  private static void run(long[] steps, long[] outcomes, long[] sets, long[] planes) {
    if (sets.length != SETS) {
      throw new IllegalArgumentException();
    }
    for (int at = 0; at < steps.length; at++) {
      long step = steps[at];
      long rows =
          (sets[(int) step & (SETS - 1)] & outcomes[(int) (step >>> TEST_AT)])
              | sets[((int) step >>> SET_BITS) & (SETS - 1)];
      sets[FIRST_RESULT + at] = rows;
      planes[(int) (step >>> (2 * SET_BITS)) & ((1 << PLANE_BITS) - 1)] ^= rows;
    }
  }

  private static void flip(long[] plane, long[] above) {
    for (int tree = 0; tree < plane.length; tree++) {
      plane[tree] ^= above[tree];
    }
  }

  private static void exchange(long[] lower, long[] upper, int distance, long mask) {
    for (int tree = 0; tree < lower.length; tree++) {
      long low = lower[tree];
      long high = upper[tree];
      long difference = ((low >>> distance) ^ high) & mask;
      lower[tree] = low ^ (difference << distance);
      upper[tree] = high ^ difference;
    }
  }

  private long[] group(List<Tree> all, int first, int end, int splits) {
    var steps = new long[splits];
    var level = new ArrayList<Waiting>();
    for (int tree = first; tree < end; tree++) {
      level.add(new Waiting(tree, 0, ALL, NONE));
    }
    for (int count = 0; count < splits; ) {
      var lefts = new ArrayList<Waiting>();
      var rights = new ArrayList<Waiting>();
      for (Waiting split : level) {
        Tree tree = all.get(split.tree());
        if (!tree.isLeaf(split.node())) {
          int right = tree.right(split.node());
          long plane =
              (long) Integer.numberOfTrailingZeros(firstLeaf(tree, right)) * trees + split.tree();
          steps[count] =
              (long) tests.test(split.tree(), split.node()) << TEST_AT
                  | plane << (2 * SET_BITS)
                  | (long) split.high() << SET_BITS
                  | split.low();
          int middle = FIRST_RESULT + count++;
          lefts.add(new Waiting(split.tree(), tree.left(split.node()), split.low(), middle));
          rights.add(new Waiting(split.tree(), right, middle, split.high()));
        }
      }
      level = lefts;
      level.addAll(rights);
    }
    return steps;
  }

  private static int firstLeaf(Tree tree, int node) {
    return tree.isLeaf(node) ? tree.leafNumber(node) : firstLeaf(tree, tree.left(node));
  }
}
