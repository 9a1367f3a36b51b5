package io.leafcast.trainer.internal.data;

import io.leafcast.LeafcastException;
import io.leafcast.schemas.internal.BadEventException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** One file of delimited text whose first record names the columns. */
record DelimitedTable(TextFile file, char separator, int recordsBeforeRows, List<String> columns)
    implements Table {
  private static final int LONGEST_TITLE = 20;
  private static final String HEADER_ADVICE = "; the first line must name every column, each once";

  static DelimitedTable open(Path path, ReadOptions options) {
    TextFile file = TextFile.open(path, options.encoding());
    Optional<Character> declared = Separators.declared(file);
    char separator =
        options.separator() != null
            ? options.separator()
            : declared.orElseGet(() -> Separators.infer(file));
    try (var records = new Records(file, separator)) {
      if (declared.isPresent()) {
        records.next();
      }
      if (!records.next()) {
        throw new LeafcastException(file.name() + " is empty; it needs a header and rows");
      }
      List<String> header = new ArrayList<>(records.cells());
      // Spreadsheets save unused columns as separators at the end of each line.
      while (header.get(header.size() - 1).isEmpty()) {
        header.remove(header.size() - 1);
      }
      String where = records.where();
      checkNames(header, where);
      for (int row = 0; header.size() == 1 && row < LONGEST_TITLE && records.next(); row++) {
        if (hasCellsPast(1, records.cells())) {
          throw new LeafcastException(
              where
                  + ": "
                  + BadEventException.quote(header.get(0))
                  + " is one cell, but a later row has "
                  + records.cells().size()
                  + "; remove any title above the header");
        }
      }
      return new DelimitedTable(file, separator, declared.isPresent() ? 2 : 1, List.copyOf(header));
    }
  }

  @Override
  public String name() {
    return file.name();
  }

  @Override
  public String format() {
    return "separated by " + Separators.name(separator);
  }

  @Override
  public Cursor rows() {
    var records = new Records(file, separator);
    for (int skipped = 0; skipped < recordsBeforeRows; skipped++) {
      records.next();
    }
    return new Cursor() {
      @Override
      public boolean next() {
        while (records.next()) {
          List<String> cells = records.cells();
          if (cells.size() < columns.size() || hasCellsPast(columns.size(), cells)) {
            throw ragged(records);
          }
          // Files joined with cat repeat their header.
          if (columns.size() == 1 || !cells.subList(0, columns.size()).equals(columns)) {
            return true;
          }
        }
        return false;
      }

      @Override
      public String cell(int column) {
        return records.cells().get(column);
      }

      @Override
      public String where() {
        return records.where();
      }

      @Override
      public void close() {
        records.close();
      }
    };
  }

  private LeafcastException ragged(Records records) {
    int found = records.cells().size();
    return new LeafcastException(
        String.format(
            Locale.ROOT,
            "%s: the row has %d %s where the header has %d (%s); %s",
            records.where(),
            found,
            found == 1 ? "cell" : "cells",
            columns.size(),
            format(),
            found > columns.size()
                ? "quote any cell that holds the separator, or pass --separator"
                : "complete the row or remove it"));
  }

  private static boolean hasCellsPast(int count, List<String> cells) {
    for (int cell = count; cell < cells.size(); cell++) {
      if (!cells.get(cell).isEmpty()) {
        return true;
      }
    }
    return false;
  }

  private static void checkNames(List<String> header, String where) {
    if (header.get(0).startsWith("{") || header.get(0).startsWith("[{")) {
      throw new LeafcastException(where + " looks like JSON; export the data as CSV");
    }
    var names = new HashSet<String>();
    for (String name : header) {
      if (name.isEmpty()) {
        throw new LeafcastException(
            where + ": column " + (names.size() + 1) + " has no name" + HEADER_ADVICE);
      }
      if (!names.add(name)) {
        throw new LeafcastException(
            where + ": two columns are named " + BadEventException.quote(name) + HEADER_ADVICE);
      }
    }
  }
}
