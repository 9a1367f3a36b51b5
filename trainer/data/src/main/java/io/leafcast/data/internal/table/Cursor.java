package io.leafcast.data.internal.table;

import io.leafcast.LeafcastException;
import org.jspecify.annotations.Nullable;

/** One pass over a table's rows. */
public interface Cursor extends AutoCloseable {
  /**
   * Moves to the next row, if there is one.
   *
   * @throws LeafcastException if the row cannot be read
   */
  boolean next();

  /** The cell's text without padding; empty where the cell is blank. */
  String cell(int column);

  /** The cell's value where the file holds it as a float or a double, and otherwise NaN. */
  default double binary(int column) {
    return Double.NaN;
  }

  /** The columns that a row of a sparse table has; null for any other table. */
  default int @Nullable [] present() {
    return null;
  }

  /** The row's place for a message, such as "clicks.csv line 212". */
  String where();

  @Override
  void close();
}
