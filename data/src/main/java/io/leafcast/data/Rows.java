package io.leafcast.data;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.records.MapRecords;
import io.leafcast.data.internal.records.RecordSource;
import io.leafcast.data.internal.records.RecordTable;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.internal.messages.UserText;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Rows to train on or to measure a model on, from files or from memory.
 *
 * <p>Values in memory are read as those of events are: numbers, booleans and text, with null for a
 * missing value. Nested maps and lists give dotted names. Rows are read several times, so they must
 * not change while they are in use.
 */
public final class Rows {
  private final TableSource source;

  private Rows(TableSource source) {
    this.source = source;
  }

  /** Takes files or folders of CSV, TSV, LibSVM, JSON Lines, Avro or Parquet as one table. */
  public static Rows inFiles(List<Path> files) {
    return new Rows(TableSource.of(List.copyOf(files)));
  }

  /** Takes one file or folder. */
  public static Rows inFile(Path file) {
    return inFiles(List.of(file));
  }

  /**
   * Takes a map for each row. Columns are put in the order of their names, so that the model does
   * not depend on the order in which a map happens to list them.
   */
  public static Rows ofMaps(List<? extends Map<String, ?>> rows) {
    List<? extends Map<String, ?>> fixed = withoutNulls(rows);
    return inMemory(fixed.size(), fixed::get, true);
  }

  /**
   * Takes a list of values for each row, in the order of the columns.
   *
   * @throws WrongCallException if a column is named twice, or a row has another count of values
   */
  public static Rows of(List<String> columns, List<? extends List<?>> rows) {
    List<String> names = List.copyOf(columns);
    List<? extends List<?>> fixed = withoutNulls(rows);
    var seen = new HashSet<String>();
    for (String name : names) {
      if (!seen.add(name)) {
        throw new WrongCallException(
            "two columns are named " + UserText.quote(name) + "; rename one");
      }
    }
    for (int index = 0; index < fixed.size(); index++) {
      if (fixed.get(index).size() != names.size()) {
        throw new WrongCallException(
            "the row at index %d has %d values for %d columns; give null for a missing value"
                .formatted(index, fixed.get(index).size(), names.size()));
      }
    }
    return inMemory(fixed.size(), index -> named(names, fixed.get(index)), false);
  }

  /**
   * For Leafcast's own modules.
   *
   * @hidden
   */
  public TableSource source() {
    return source;
  }

  private static Rows inMemory(int count, IntFunction<Map<String, ?>> rows, boolean sortsColumns) {
    return new Rows(
        (settings, expected) -> {
          settings.refuse(
              List.of(ReadSettings.PARTITION, ReadSettings.COLUMNS),
              "applies only to files; leave it out");
          settings.refuse(
              List.of(ReadSettings.DECIMAL),
              "applies only to files; in memory, give numbers as numbers");
          RecordSource.Opener opener =
              () ->
                  new MapRecords(
                      "the row at index", 0, IntStream.range(0, count).mapToObj(rows).iterator());
          Table table = RecordTable.open("the list of rows", "held in memory", opener);
          if (!sortsColumns) {
            return table;
          }
          refusePositions(table, settings);
          return RecordTable.of(
              table.name(), table.format(), table.columns().stream().sorted().toList(), opener, 0);
        });
  }

  private static Map<String, ?> named(List<String> names, List<?> values) {
    var row = new LinkedHashMap<String, @Nullable Object>();
    Iterator<?> each = values.iterator();
    names.forEach(name -> row.put(name, each.next()));
    return row;
  }

  private static <T> List<T> withoutNulls(List<T> rows) {
    var copy = new ArrayList<>(rows);
    if (copy.contains(null)) {
      throw new WrongCallException(
          "the row at index " + copy.indexOf(null) + " is null; remove it");
    }
    return copy;
  }

  private static void refusePositions(Table table, Settings settings) {
    for (Setting<?> setting : ColumnSettings.ALL.settings()) {
      for (String name : settings.given().getOrDefault(setting.name(), List.of())) {
        if (setting.label().equals("COL")
            && name.matches("\\d+")
            && !table.columns().contains(name)) {
          throw new WrongCallException(
              setting.flag()
                  + " is the position "
                  + name
                  + ", but maps have no order; give the column's name");
        }
      }
    }
  }
}
