package io.leafcast.history.internal.windows;

/**
 * The count, the sum and the sum of squares of some values, in five cells. Each sum is two doubles,
 * of which the second holds what the first has rounded away. So a deviation is right even where it
 * is tiny beside the mean.
 */
final class Moments {
  static final int CELLS = 5;

  /** A variance below this share of the mean square is left by rounding, and is really 0. */
  private static final double ROUNDING = 1e-26;

  private final double[] cells = new double[CELLS];

  Moments(Tiles tiles, int cell, int from, int to) {
    for (int tile = from; tile < to; tile++) {
      int at = tiles.at(tile, cell);
      cells[0] += tiles.numbers[at];
      for (int part = 1; part < CELLS; part++) {
        addExactly(cells, part < 3 ? 1 : 3, tiles.numbers[at + part]);
      }
    }
  }

  static void add(double[] cells, int at, double value) {
    cells[at]++;
    addExactly(cells, at + 1, value);
    addProduct(cells, at + 3, value, value);
  }

  /**
   * Adds to a sum of two doubles, by Knuth's TwoSum. The first is the same in any order unless the
   * values differ by a factor of about 2^50.
   */
  static void addExactly(double[] cells, int at, double value) {
    double sum = cells[at] + value;
    double rest = roundingError(cells[at], value, sum) + cells[at + 1];
    cells[at] = sum + rest;
    cells[at + 1] = roundingError(sum, rest, cells[at]);
  }

  double mean() {
    return cells[1] / cells[0];
  }

  /** It is NaN for fewer than two values. */
  double deviation() {
    double count = cells[0];
    var spread = new double[2];
    addProduct(spread, 0, count, cells[3]);
    addProduct(spread, 0, -cells[1], cells[1]);
    addProduct(spread, 0, count, cells[4]);
    addProduct(spread, 0, -2 * cells[1], cells[2]);
    return Math.sqrt(
        (spread[0] < ROUNDING * count * cells[3] ? 0 : spread[0]) / (count * (count - 1)));
  }

  private static void addProduct(double[] cells, int at, double one, double other) {
    addExactly(cells, at, one * other);
    addExactly(cells, at, Math.fma(one, other, -(one * other)));
  }

  private static double roundingError(double one, double other, double sum) {
    double part = sum - one;
    return (one - (sum - part)) + (other - part);
  }
}
