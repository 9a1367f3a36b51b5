package io.leafcast.trainer.internal.data;

import io.leafcast.LeafcastException;
import io.leafcast.trainer.internal.settings.Settings;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/** Rows of cells under named columns. It holds no rows, and can be read again and again. */
public interface Table {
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

  /**
   * The files and folders as one table, in the first file's order of columns.
   *
   * @param expected names that a header is likely to hold
   * @throws LeafcastException if a file is missing, is not understood or has other columns
   */
  static Table open(List<Path> paths, Settings settings, Collection<String> expected) {
    return Tables.open(paths, settings, expected);
  }

  static Table open(Path file) {
    return open(List.of(file), Settings.NONE, List.of());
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

  /** Starts at the first row. */
  Cursor rows();
}
