package io.leafcast.trainer.internal.data;

import io.leafcast.WrongCallException;
import java.nio.file.Path;
import java.util.List;

/** Rows of text cells under named columns. It holds no rows, and can be read again and again. */
public interface Table {
  /**
   * The files as one table, in the first file's order of columns.
   *
   * @throws LeafcastException if a file is missing, is not understood or has other columns
   */
  static Table open(List<Path> files, ReadOptions options) {
    if (files.isEmpty()) {
      throw new WrongCallException("name at least one data file");
    }
    List<Table> parts =
        files.stream().<Table>map(file -> DelimitedTable.open(file, options)).toList();
    return parts.size() == 1 ? parts.get(0) : new Concatenation(parts);
  }

  /** What messages call the table, such as "clicks.csv". */
  String name();

  /** How it is being read, such as "separated by commas". */
  String format();

  List<String> columns();

  /** Starts at the first row. */
  Cursor rows();
}
