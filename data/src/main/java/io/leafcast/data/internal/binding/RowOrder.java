package io.leafcast.data.internal.binding;

import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.times.TimeReader;
import io.leafcast.model.internal.values.Cells;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.ToDoubleFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * The times by which a table's rows are sent, so that a stream's history sees them in the order
 * that {@code predict} does.
 *
 * @param column the column of times
 */
public record RowOrder(int column, TimeFormat format, ZoneId zone) {
  private static final int ROWS_LOOKED_AT = 1000;
  private static final Pattern LIKE_A_TIME = Pattern.compile("(?i).*time.*|(.*[_.])?ts|.*_at");

  /** The order of a history's time column. */
  static Optional<RowOrder> of(Table table, HistoryDefinition history) {
    int column = new ColumnNames(table).find(history.time());
    return column == ColumnNames.ABSENT
        ? Optional.empty()
        : Optional.of(new RowOrder(column, history.timeFormat(), history.rules().zone()));
  }

  /** Where no model says yet which column that will be, it is the one with the finest times. */
  static Optional<RowOrder> guess(Table table) {
    int width = table.shape() == Table.Shape.SPARSE ? 0 : table.columns().size();
    var reader = new TimeReader(TimeFormat.INFERRED, ZoneOffset.UTC);
    Map<Integer, Set<Double>> times = new TreeMap<>();
    IntStream.range(0, width).forEach(column -> times.put(column, new HashSet<>()));
    try (Cursor rows = table.rows()) {
      while (rows.count() < ROWS_LOOKED_AT && !times.isEmpty() && rows.next()) {
        times
            .entrySet()
            .removeIf(
                each -> {
                  String cell = rows.row().cell(each.getKey());
                  if (Cells.isMissing(cell)) {
                    return false;
                  }
                  boolean mayBe =
                      Double.isNaN(Cells.number(cell))
                          || LIKE_A_TIME.matcher(table.columns().get(each.getKey())).matches();
                  double time = mayBe ? reader.millis(cell) : Double.NaN;
                  each.getValue().add(time);
                  return Double.isNaN(time);
                });
      }
    }
    return times.entrySet().stream()
        .filter(each -> each.getValue().size() > 1)
        .max(Comparator.comparingInt(each -> each.getValue().size()))
        .map(each -> new RowOrder(each.getKey(), TimeFormat.INFERRED, ZoneOffset.UTC));
  }

  /** Returns a reader of the rows' times for one thread. It gives NaN for a row with none. */
  ToDoubleFunction<TableRow> newReader() {
    var reader = new TimeReader(format, zone);
    return row -> Cells.isMissing(row.cell(column)) ? Double.NaN : reader.millis(row.cell(column));
  }

  boolean isKeptBy(Table table) {
    ToDoubleFunction<TableRow> times = newReader();
    double latest = Double.NEGATIVE_INFINITY;
    try (Cursor rows = table.rows()) {
      while (rows.next()) {
        double time = times.applyAsDouble(rows.row());
        if (time < latest) {
          return false;
        }
        latest = Double.isNaN(time) ? latest : time;
      }
    }
    return true;
  }
}
