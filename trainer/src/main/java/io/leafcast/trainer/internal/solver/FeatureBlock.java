package io.leafcast.trainer.internal.solver;

import java.io.Serializable;

/**
 * A group of features for all rows, stored in primitive arrays. In each method, the block's
 * coefficients start at index {@code first}, and the rows run from {@code from} up to {@code to}.
 */
public sealed interface FeatureBlock extends Serializable {
  /** The count of its features. */
  int width();

  void addToMargins(double[] coefficients, int first, double[] margins, int from, int to);

  /** Adds each feature's values to that feature's sum, each multiplied by its row's factor. */
  void addToSums(double[] factors, double[] sums, int first, int from, int to);

  /** As {@link #addToSums}, with the values squared. */
  default void addToSquares(double[] factors, double[] sums, int first, int from, int to) {
    addToSums(factors, sums, first, from, to);
  }

  /** Indicators, of which each row has exactly one. */
  sealed interface OneHot extends FeatureBlock {
    static OneHot of(int width, int rows) {
      return width <= 1 << Byte.SIZE
          ? new Narrow(width, new byte[rows])
          : new Wide(width, new int[rows]);
    }

    void set(int row, int code);
  }

  /**
   * Stores each row's code in one byte, which is enough for the leaves of any tree up to depth 8.
   */
  record Narrow(int width, byte[] codes) implements OneHot {
    @Override
    public void set(int row, int code) {
      codes[row] = (byte) code;
    }

    @Override
    public void addToMargins(double[] coefficients, int first, double[] margins, int from, int to) {
      for (int row = from; row < to; row++) {
        margins[row] += coefficients[first + (codes[row] & 0xFF)];
      }
    }

    @Override
    public void addToSums(double[] factors, double[] sums, int first, int from, int to) {
      for (int row = from; row < to; row++) {
        sums[first + (codes[row] & 0xFF)] += factors[row];
      }
    }
  }

  /** Stores each row's code in four bytes. */
  record Wide(int width, int[] codes) implements OneHot {
    @Override
    public void set(int row, int code) {
      codes[row] = code;
    }

    @Override
    public void addToMargins(double[] coefficients, int first, double[] margins, int from, int to) {
      for (int row = from; row < to; row++) {
        margins[row] += coefficients[first + codes[row]];
      }
    }

    @Override
    public void addToSums(double[] factors, double[] sums, int first, int from, int to) {
      for (int row = from; row < to; row++) {
        sums[first + codes[row]] += factors[row];
      }
    }
  }

  /** One number a row. */
  record Dense(float[] values) implements FeatureBlock {

    @Override
    public int width() {
      return 1;
    }

    @Override
    public void addToMargins(double[] coefficients, int first, double[] margins, int from, int to) {
      double coefficient = coefficients[first];
      for (int row = from; row < to; row++) {
        margins[row] += coefficient * values[row];
      }
    }

    @Override
    public void addToSums(double[] factors, double[] sums, int first, int from, int to) {
      double sum = 0;
      for (int row = from; row < to; row++) {
        sum += factors[row] * values[row];
      }
      sums[first] += sum;
    }

    @Override
    public void addToSquares(double[] factors, double[] sums, int first, int from, int to) {
      for (int row = from; row < to; row++) {
        sums[first] += factors[row] * values[row] * values[row];
      }
    }
  }

  /**
   * Numbers in compressed sparse row form: a row's entries run from {@code starts[row]} up to the
   * next row's start.
   */
  record Sparse(int width, int[] starts, int[] features, float[] values) implements FeatureBlock {
    @Override
    public void addToMargins(double[] coefficients, int first, double[] margins, int from, int to) {
      for (int row = from; row < to; row++) {
        for (int at = starts[row]; at < starts[row + 1]; at++) {
          margins[row] += coefficients[first + features[at]] * values[at];
        }
      }
    }

    @Override
    public void addToSums(double[] factors, double[] sums, int first, int from, int to) {
      for (int row = from; row < to; row++) {
        for (int at = starts[row]; at < starts[row + 1]; at++) {
          sums[first + features[at]] += factors[row] * values[at];
        }
      }
    }

    @Override
    public void addToSquares(double[] factors, double[] sums, int first, int from, int to) {
      for (int row = from; row < to; row++) {
        for (int at = starts[row]; at < starts[row + 1]; at++) {
          sums[first + features[at]] += factors[row] * values[at] * values[at];
        }
      }
    }
  }
}
