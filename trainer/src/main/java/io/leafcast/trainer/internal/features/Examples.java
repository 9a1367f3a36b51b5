package io.leafcast.trainer.internal.features;

import io.leafcast.model.internal.Features;
import io.leafcast.model.internal.Row;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/** Labelled rows in memory, column by column, as the slots that scoring would make of them. */
public final class Examples {
  private final double[][] columns;
  private final BitSet positives = new BitSet();
  private int size;

  Examples(int columnCount, int capacity) {
    columns = new double[columnCount][capacity];
  }

  void add(Row row) {
    for (int column = 0; column < columns.length; column++) {
      if (size == columns[column].length) {
        columns[column] = Arrays.copyOf(columns[column], size + size / 2 + 1024);
      }
      columns[column][size] = row.slots()[column];
    }
    positives.set(size++, row.label() == 1);
  }

  public int size() {
    return size;
  }

  public boolean isPositive(int row) {
    return positives.get(row);
  }

  public int positives() {
    return positives.cardinality();
  }

  /** A number or a code, and NaN where missing. */
  public double value(int row, int column) {
    return columns[column][row];
  }

  /** The values of a column that are not missing. */
  public DoubleStream present(int column) {
    return Arrays.stream(columns[column], 0, size).filter(value -> !Double.isNaN(value));
  }

  /** Fills all of a row's slots, the derived ones too. */
  public void slots(int row, Features features, double[] slots) {
    for (int column = 0; column < columns.length; column++) {
      slots[column] = columns[column][row];
    }
    features.derive(slots);
  }

  /** A copy with the given rows behind all others, and the same order within both parts. */
  Examples endingWith(BitSet rows) {
    int[] order =
        IntStream.concat(IntStream.range(0, size).filter(row -> !rows.get(row)), rows.stream())
            .toArray();
    var copy = new Examples(columns.length, size);
    copy.size = size;
    for (int column = 0; column < columns.length; column++) {
      double[] values = columns[column];
      Arrays.setAll(copy.columns[column], row -> values[order[row]]);
    }
    for (int row = 0; row < size; row++) {
      copy.positives.set(row, positives.get(order[row]));
    }
    return copy;
  }
}
