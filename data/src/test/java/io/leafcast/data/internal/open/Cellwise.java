package io.leafcast.data.internal.open;

import io.leafcast.data.internal.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** A table as lists. */
final class Cellwise {
  private Cellwise() {}

  /** The names of the columns, and then each row. */
  static List<List<String>> read(Table table) {
    List<List<String>> all = new ArrayList<>(List.of(table.columns()));
    table.forEach(
        row -> all.add(IntStream.range(0, table.columns().size()).mapToObj(row::cell).toList()));
    return all;
  }
}
