package io.leafcast.history.internal.files;

import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.history.internal.batch.KeyedRow;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.times.TimeReader;
import io.leafcast.model.internal.values.Cells;
import java.io.Serializable;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The columns by which a row is recognised in {@code --past}: those that all tables have. Cells are
 * compared by their values, since one of the files may have been saved in another format.
 *
 * @param others the columns besides the label and those that the history reads
 */
public record SharedColumns(List<String> others, @Nullable String label) implements Serializable {
  /** What the column of row numbers is called that pandas and R add when they save a table. */
  private static final Pattern ROW_NUMBERS =
      Pattern.compile("(?i)c1|index|unnamed: \\d+|__index_level_\\d+__");

  private static final int EXACT_DIGITS = 15;
  private static final TimeReader TIMES = new TimeReader(TimeFormat.INFERRED, ZoneOffset.UTC);

  /** Returns null where there are no earlier rows to compare with. */
  public static @Nullable SharedColumns of(
      HistoryDefinition history, List<Table> past, List<Table> own, Settings settings) {
    if (past.isEmpty()) {
      return null;
    }
    Table first = own.get(0);
    var names = new ColumnNames(first);
    String label =
        history.labels() != null
            ? history.labels().column()
            : settings
                .find(ColumnSettings.LABEL)
                .map(names::findOrPosition)
                .filter(column -> column != ColumnNames.ABSENT)
                .map(first.columns()::get)
                .orElse(null);
    var others = new ArrayList<>(first.columns());
    Set<Integer> read =
        Stream.concat(history.fields().stream(), Stream.ofNullable(label))
            .map(names::find)
            .collect(Collectors.toSet());
    others.removeIf(name -> read.contains(names.find(name)) || ROW_NUMBERS.matcher(name).matches());
    for (Table table : Stream.concat(past.stream(), own.stream()).toList()) {
      var offered = new ColumnNames(table);
      others.removeIf(
          name -> offered.find(name) == ColumnNames.ABSENT || table.partitionKeys().contains(name));
    }
    return new SharedColumns(List.copyOf(others), label);
  }

  /** Returns what gives each of the table's rows its identity. */
  BiFunction<TableRow, Observation, KeyedRow.Identity> readerOf(Table table) {
    var names = new ColumnNames(table);
    int[] places = others.stream().mapToInt(names::find).toArray();
    int labelPlace = label == null ? ColumnNames.ABSENT : names.find(label);
    return (row, event) -> {
      long cells = 0;
      for (int input = 1; input < event.numbers().length; input++) {
        String text = event.texts()[input];
        cells = Hashes.mix(cells + (text == null ? hash(event.numbers()[input]) : Hashes.of(text)));
      }
      long unread = 0;
      for (int place : places) {
        unread = Hashes.mix(unread + 1 + hash(row.cell(place)));
      }
      String outcome = labelPlace == ColumnNames.ABSENT ? "" : row.cell(labelPlace);
      int meaning = Label.meaning(outcome);
      return new KeyedRow.Identity(
          cells + unread,
          unread,
          Cells.isMissing(outcome)
              ? KeyedRow.Identity.NO_LABEL
              : meaning != 0 ? meaning : Hashes.of(Label.plain(outcome)));
    };
  }

  private static long hash(String cell) {
    if (Cells.isMissing(cell)) {
      return hash(Double.NaN);
    }
    String plain = Cells.category(cell);
    double number = Cells.number(plain);
    if (Double.isFinite(number)) {
      return plain.length() <= EXACT_DIGITS || plain.contains(".")
          ? hash(number)
          : Hashes.of(plain);
    }
    double time = Character.isDigit(plain.charAt(0)) ? TIMES.millis(plain) : Double.NaN;
    return Double.isNaN(time) ? Hashes.of(plain) : hash(time);
  }

  /** A fraction's last digits do not survive every format. */
  private static long hash(double number) {
    return Double.doubleToLongBits(number == Math.rint(number) ? number : (float) number);
  }
}
