package io.leafcast.model.internal.kernel;

import io.leafcast.model.internal.definition.Thresholds;
import java.util.Arrays;

/**
 * Finds a value's rank, which is the count of thresholds below it, usually with one comparison.
 *
 * <p>The top 16 bits of the value as a float pick a cell, and a table gives the count of thresholds
 * in lower cells. There are 128 cells for each power of two, so few cells hold more than one
 * threshold. A value in such a crowded cell takes a binary search. The table is large, but real
 * values touch only a few of its cache lines.
 *
 * <p>For example, with the thresholds 1.0, 2.5, 2.51 and 4.0:
 *
 * <pre>
 * value  cell    table    next threshold        rank
 * 1.005  0x3f80  0        1.0 is below it       0 + 1 = 1
 * 3.0    0x4040  3        4.0 is not below it   3 + 0 = 3
 * 2.505  0x4020  crowded  (binary search)       2
 * </pre>
 */
final class ThresholdIndex {
  private static final char CROWDED = Character.MAX_VALUE;
  private static final int INFINITE = cell(Double.POSITIVE_INFINITY);
  private static final int NEGATIVE = cell(-0.0);

  private final double[] thresholds;

  /** The thresholds, then one above all values, then one for missing values. */
  private final double[] edges;

  private final char[] below;

  /**
   * The thresholds must be finite and ascending. With no table, every value takes the binary
   * search.
   */
  ThresholdIndex(double[] thresholds, boolean withTable) {
    this.thresholds = thresholds;
    edges = Arrays.copyOf(thresholds, thresholds.length + 2);
    Arrays.fill(edges, thresholds.length, edges.length, Double.POSITIVE_INFINITY);
    below = new char[withTable && ofMissing() < CROWDED ? 1 << Character.SIZE : 0];
    if (below.length == 0) {
      return;
    }
    Arrays.fill(below, (char) ofMissing());
    int rank = 0;
    for (int step = -INFINITE - 1; step <= INFINITE; step++) {
      int cell = step < 0 ? NEGATIVE + ~step : step;
      int first = rank;
      while (rank < thresholds.length && cell(thresholds[rank]) == cell) {
        rank++;
      }
      // The cell of infinity takes the binary search, since infinity minus itself is NaN, whose
      // sign bit means nothing.
      below[cell] = rank - first > 1 || step == INFINITE ? CROWDED : (char) first;
    }
  }

  /**
   * Returns the rank of a missing value, which is one more than the highest rank of a number. A
   * lookup in the table may give one more than this.
   */
  int ofMissing() {
    return thresholds.length + 1;
  }

  int rank(double value) {
    return Double.isNaN(value) ? ofMissing() : Thresholds.countBelow(thresholds, value);
  }

  /**
   * Does the same as {@link #rank(double)} through the table, which may give a missing value either
   * of its two ranks.
   */
  int quickRank(double value) {
    int start = below.length == 0 ? CROWDED : below[cell(value)];
    return start == CROWDED
        ? rank(value)
        : start + (int) (Double.doubleToRawLongBits(edges[start] - value) >>> 63);
  }

  /**
   * Ranks one slot of each row. Crowded cells are left to a second loop, since a call inside the
   * first would slow it down for all rows.
   */
  void rank(double[][] rows, int slot, int count, int[] ranks) {
    char[] starts = below;
    double[] own = edges;
    int crowded = 0;
    for (int row = 0; row < count && starts.length > 0; row++) {
      double value = rows[row][slot];
      int start = starts[cell(value) & (starts.length - 1)];
      crowded |= start + 1;
      ranks[row] =
          start == CROWDED
              ? -1
              : start + (int) (Double.doubleToRawLongBits(own[start] - value) >>> 63);
    }
    for (int row = 0; row < count && (crowded > CROWDED || starts.length == 0); row++) {
      if (ranks[row] < 0 || starts.length == 0) {
        ranks[row] = rank(rows[row][slot]);
      }
    }
  }

  private static int cell(double value) {
    return Float.floatToRawIntBits((float) value) >>> Character.SIZE;
  }
}
