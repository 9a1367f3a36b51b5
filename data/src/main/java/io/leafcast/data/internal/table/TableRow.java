package io.leafcast.data.internal.table;

import io.leafcast.model.internal.values.DecimalMark;
import java.util.Collection;
import org.jspecify.annotations.Nullable;

/** One row of a table. It stays valid when its pass has moved on, and any thread may read it. */
public interface TableRow {
  /** The cell's text without padding; empty where the cell is blank. */
  String cell(int column);

  /** The same, but with a number's grouping and decimal comma as the file has them. */
  default String written(int column) {
    return cell(column);
  }

  /**
   * The cell as the file holds it, where that tells more than {@link #written}: with its padding,
   * as a rounded number with its exponent, or as the bare count that stands for a duration.
   */
  default String verbatim(int column) {
    return written(column);
  }

  /** The decimal mark of the {@link #written} cell, where its type or the user has settled that. */
  default DecimalMark decimalMark(int column) {
    return DecimalMark.POINT;
  }

  /** The file of text that the row is in, whose other rows may show how it writes its values. */
  default @Nullable Table source() {
    return null;
  }

  /** Whether the row is a record that leaves the field out, and does not just have it blank. */
  default boolean isAbsent(int column) {
    return false;
  }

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

  /** About how many cells and characters it holds. */
  int size();

  /** The {@link #size} of a row with these cells. */
  static int sizeOf(Collection<? extends @Nullable String> cells) {
    int size = cells.size();
    for (String cell : cells) {
      size += cell == null ? 0 : cell.length();
    }
    return size;
  }

  /**
   * Whether the history found an earlier row with the same event id. Such a row makes no example.
   */
  default boolean isRepeat() {
    return false;
  }
}
