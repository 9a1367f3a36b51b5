package io.leafcast.report.internal.evaluation;

import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.math.Hashes;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Hashes of a labelled row's values as a model reads them, so they do not depend on the file's
 * format or on the order of its columns. Stored models depend on every bit of them.
 */
public final class RowHashes implements Serializable {
  /** Past this many columns, a training row of a sparse file lists only the columns that it has. */
  private static final int MOST_DENSE_COLUMNS = 300;

  private final long[] salts;
  private final boolean[] isLeftOut;
  private final boolean[] isNumber;
  private final boolean isSparse;

  public RowHashes(Features features) {
    List<Column> columns = features.columns();
    salts =
        columns.stream()
            .mapToLong(
                column ->
                    Hashes.of(
                        column.name()
                            + (column instanceof Column.Categorical each ? each.values() : "")))
            .toArray();
    isLeftOut = new boolean[salts.length];
    IntStream.of(features.historyColumns()).forEach(column -> isLeftOut[column] = true);
    // A formula's own operands were no columns yet when the training rows were hashed.
    Arrays.fill(isLeftOut, salts.length - features.operandsOnly(), salts.length, true);
    isNumber = new boolean[salts.length];
    IntStream.range(0, salts.length)
        .forEach(column -> isNumber[column] = columns.get(column) instanceof Column.Numeric);
    isSparse = isSparse(features);
  }

  public static boolean isSparse(Features features) {
    return features.absentIsZero() && features.columns().size() > MOST_DENSE_COLUMNS;
  }

  /**
   * A row's label and values.
   *
   * @param columns the column of each value, or null where there is a value for every column
   */
  public record Row(boolean positive, double[] values, int @Nullable [] columns)
      implements Serializable {
    int column(int place) {
      return columns == null ? place : columns[place];
    }
  }

  public Row copy(FeatureRow row) {
    int[] columns = isSparse ? Arrays.copyOf(row.present(), row.presentCount()) : null;
    return new Row(
        row.label() == 1,
        columns == null
            ? Arrays.copyOf(row.slots(), salts.length)
            : IntStream.of(columns).mapToDouble(column -> row.slots()[column]).toArray(),
        columns);
  }

  /** The hash of every bit of every value. Their sum is a model's data fingerprint. */
  public long exact(Row row) {
    long sum = row.positive() ? 1 : 0;
    for (int i = 0; i < row.values().length; i++) {
      sum += Hashes.mix(salts[row.column(i)] + Double.doubleToLongBits(row.values()[i]));
    }
    return Hashes.mix(sum);
  }

  /**
   * The hash that recognises a row in another file. It leaves out history, which depends on the
   * other rows, and a number's last digits, which not every format keeps.
   */
  long of(Row row) {
    long sum = row.positive() ? 1 : 0;
    for (int i = 0; i < row.values().length; i++) {
      sum += of(row.column(i), row.values()[i]);
    }
    return Hashes.mix(sum);
  }

  /**
   * It is 0 for a value that does not count, as a zero does not, which a sparse row may leave out.
   */
  long of(int column, double value) {
    return isLeftOut[column] || value == 0
        ? 0
        : Hashes.mix(
            salts[column] + Double.doubleToLongBits(isNumber[column] ? (float) value : value));
  }
}
