package io.leafcast.data.internal.binding;

import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.values.Cells;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * How rows are sent to a pipeline that has history, or may get it, so that they get the values that
 * {@code predict} gives them.
 *
 * @param sortedBy null if the rows are in order already
 * @param labels the columns in which a blank cell is named on its event, since a blank label is
 *     unknown
 */
public record HistoryRows(@Nullable RowOrder sortedBy, int[] labels) {
  public static final HistoryRows AS_THEY_ARE = new HistoryRows(null, new int[0]);

  public static HistoryRows of(Table table, List<HistoryDefinition> histories) {
    var names = new ColumnNames(table);
    return new HistoryRows(
        RowOrder.of(table, histories.get(0)).filter(order -> !order.isKeptBy(table)).orElse(null),
        histories.stream()
            .flatMap(history -> Stream.ofNullable(history.labels()))
            .mapToInt(labels -> names.find(labels.column()))
            .filter(column -> column != ColumnNames.ABSENT)
            .distinct()
            .toArray());
  }

  /**
   * For a pipeline with no model yet, where any column may be the label. It is empty for rows with
   * no times, which can have no history.
   */
  public static Optional<HistoryRows> forAnyModel(Table table, boolean maySort) {
    return RowOrder.guess(table)
        .map(
            order ->
                new HistoryRows(
                    maySort && !order.isKeptBy(table) ? order : null,
                    IntStream.range(0, table.columns().size()).toArray()));
  }

  /** The names of a row's blank label columns, a line each, or null if it has none. */
  @Nullable String blanks(TableRow row, List<String> columns) {
    String blanks = null;
    for (int column : labels) {
      if (Cells.isMissing(row.cell(column))) {
        blanks = (blanks == null ? "" : blanks + "\n") + columns.get(column);
      }
    }
    return blanks;
  }
}
