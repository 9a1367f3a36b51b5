package io.leafcast.data.internal.table;

import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Rows of cells under named columns. It holds no rows, and can be read again and again. */
public interface Table {
  /** The most characters in a cell that any reader accepts. */
  int MAX_CELL = 1 << 20;

  int MAX_ROW = 16 << 20;
  int MAX_COLUMNS = 100_000;

  /** How a table knows its columns. */
  enum Shape {
    HEADER,
    /** By position alone: they are named c1, c2 and so on. */
    NO_HEADER,
    /** Each row names its own, and one that it leaves out is missing. */
    RECORDS,
    /** Each row names its own, and one that it leaves out is zero. The first is the label. */
    SPARSE
  }

  /** What messages call several sources that are read as one, such as "a.csv and 2 more". */
  static String nameOfMany(String first, int count) {
    return count > 1 ? first + " and " + (count - 1) + " more" : first;
  }

  /** What messages call the table, such as "clicks.csv". */
  String name();

  /** How it is being read, such as "separated by commas". */
  String format();

  Shape shape();

  List<String> columns();

  /** The columns whose values come from the names of folders. */
  default Set<String> partitionKeys() {
    return Set.of();
  }

  /** The count of the columns that stand in the files themselves. */
  default int columnsInFiles() {
    return columns().size() - partitionKeys().size();
  }

  /** False where it is known that no number in it holds a comma. */
  default boolean mayHaveCommasInNumbers() {
    return true;
  }

  /** About how many rows it has, or 0 where only reading them would tell. */
  default long expectedRows() {
    return 0;
  }

  /** The single files that it is made of, with the columns that each of them has. */
  default List<Table> files() {
    return List.of(this);
  }

  /** Of one of the {@link #files}, how many rows of totals or notes a whole pass has left out. */
  default int footerRows() {
    return 0;
  }

  /** Starts at the first row. */
  Cursor rows();

  /** Passes on every row, and returns their count. */
  default long forEach(Consumer<TableRow> each) {
    try (Cursor rows = rows()) {
      while (rows.next()) {
        each.accept(rows.row());
      }
      return rows.count();
    }
  }
}
