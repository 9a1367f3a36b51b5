package io.leafcast.data.internal.table;

import java.io.Serializable;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** A table's name, format and columns without its rows, which can be sent to other JVMs. */
public record TableSchema(
    String name,
    String format,
    Shape shape,
    List<String> columns,
    Set<String> partitionKeys,
    long expectedRows,
    int footerRows)
    implements Table, Serializable {
  public TableSchema {
    columns = List.copyOf(columns);
    partitionKeys = Collections.unmodifiableSet(new LinkedHashSet<>(partitionKeys));
  }

  public static TableSchema of(Table table) {
    return new TableSchema(
        table.name(),
        table.format(),
        table.shape(),
        table.columns(),
        table.partitionKeys(),
        table.expectedRows(),
        table.files().stream().mapToInt(Table::footerRows).sum());
  }

  /**
   * Returns the combined schema of files that are read together, given each file's partition
   * values.
   */
  public static Table combined(List<TableSchema> files, List<Map<String, String>> partitions) {
    return new Concatenation(parts(files, partitions).toList());
  }

  /** Returns a table that reads some of those files, but has the columns of the combined schema. */
  public Table over(List<Table> files, List<Map<String, String>> partitions) {
    var blank = new LinkedHashMap<String, String>();
    partitionKeys.forEach(key -> blank.put(key, ""));
    var first =
        new TableSchema(name, format, shape, columns.subList(0, columnsInFiles()), Set.of(), 0, 0);
    return new Concatenation(
        Stream.concat(Stream.of(new Concatenation.Part(first, blank)), parts(files, partitions))
            .toList());
  }

  @Override
  public Cursor rows() {
    return new Cursor(() -> null, () -> {});
  }

  private static Stream<Concatenation.Part> parts(
      List<? extends Table> files, List<Map<String, String>> partitions) {
    return IntStream.range(0, files.size())
        .mapToObj(i -> new Concatenation.Part(files.get(i), partitions.get(i)));
  }
}
