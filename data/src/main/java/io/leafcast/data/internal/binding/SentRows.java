package io.leafcast.data.internal.binding;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.ParallelRows;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableEvents;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.Model;
import io.leafcast.model.internal.values.RoundedNumbers;
import io.leafcast.schemas.internal.event.EventWriter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A table's rows as events.
 *
 * @param keyColumn the column that gives each event its key, or {@link ColumnNames#ABSENT}
 */
public record SentRows(Table table, TableEvents events, int keyColumn) {
  /** Fails on a rounded key, before any row is sent. */
  public SentRows {
    if (keyColumn != ColumnNames.ABSENT) {
      table.forEach(
          row -> {
            if (RoundedNumbers.isRounded(row.verbatim(keyColumn))) {
              throw new LeafcastException(
                  row.where()
                      + ": "
                      + RoundedNumbers.refusal(
                          row.verbatim(keyColumn), table.columns().get(keyColumn)));
            }
          });
    }
  }

  /** The rows under the table's own names. */
  public static SentRows asTheyAre(Table table, @Nullable String key) {
    int keyColumn = keyColumn(table, key);
    return new SentRows(table, new TableEvents(table), keyColumn);
  }

  /**
   * The rows as {@code predict} would read them for the stream's model.
   *
   * @param unsuited is told why, if the rows have none of its columns; unless it throws, they are
   *     sent as they are
   */
  public static SentRows forStream(
      StreamInputs stream,
      TableSource data,
      Settings settings,
      @Nullable String key,
      Consumer<String> warnings,
      Consumer<String> unsuited) {
    Model model = stream.reader().orElse(null);
    if (model == null) {
      return asTheyAre(data.open(settings, Stream.ofNullable(key).toList()), key);
    }
    Table table = ModelTables.open(model, data, settings);
    int keyColumn = keyColumn(table, key);
    Model named = ModelTables.withTimeFormats(model, settings);
    try {
      named = PositionalColumns.bind(named, table, Stream.ofNullable(key), warnings);
      RowBinding.requireAnyColumn(table, named.compiled().newRow(null));
    } catch (LeafcastException failure) {
      unsuited.accept(
          "the live model cannot score these rows: "
              + failure.getMessage()
              + (table.columns().contains("label") && table.columns().size() <= 3
                  ? "; if they are labels, pass --labels"
                  : ""));
      return asTheyAre(table, key);
    }
    stream.check(table, named, AbsentColumns.of(settings));
    Table resolved =
        stream.histories().stream()
            .findFirst()
            .map(history -> ModelTables.withTimeFormat(history, settings))
            .map(history -> RepeatedHour.resolved(history, ShardedTable.of(table)).whole())
            .orElse(table);
    var bound = new BoundTable(model, named, resolved);
    var events = new TableEvents(bound, bound::needsText);
    bound.warnings().forEach(warnings);
    return new SentRows(bound, events, keyColumn);
  }

  /**
   * A row as a record's key and value, and its place for a message.
   *
   * @param blanks as {@link HistoryRows} names them
   * @param time NaN unless the rows are sorted by it
   */
  public record Encoded(
      @Nullable String key, byte[] value, @Nullable String blanks, double time, String where) {}

  /** Takes each row, on the thread that asked for them. */
  public interface Sink {
    void take(Encoded row) throws InterruptedException;
  }

  /**
   * Encodes the rows with every core, and hands them over in order. Rows that must be sorted for
   * that are held in memory.
   */
  public void encode(Supplier<EventWriter> writers, HistoryRows history, Sink sink)
      throws InterruptedException {
    if (history.sortedBy() == null) {
      encodeInTurn(writers, history, sink);
      return;
    }
    var all = new ArrayList<Encoded>();
    encodeInTurn(writers, history, all::add);
    all.sort(Comparator.comparingDouble(Encoded::time));
    for (Encoded row : all) {
      sink.take(row);
    }
  }

  private void encodeInTurn(Supplier<EventWriter> writers, HistoryRows history, Sink sink)
      throws InterruptedException {
    RowOrder order = history.sortedBy();
    var rows =
        new ParallelRows<List<Encoded>>(
            ArrayList::new,
            () -> {
              EventWriter writer = writers.get();
              ToDoubleFunction<TableRow> times =
                  order == null ? row -> Double.NaN : order.newReader();
              return (batch, into) -> {
                for (TableRow row : batch.rows()) {
                  into.add(
                      new Encoded(
                          key(row),
                          writer.write(events.values(row)),
                          history.blanks(row, table.columns()),
                          times.applyAsDouble(row),
                          row.where()));
                }
              };
            },
            0);
    if (!rows.run(table, batch -> handOver(batch, sink))) {
      throw new InterruptedException();
    }
  }

  /** Returns false if the sink was interrupted. */
  private static boolean handOver(List<Encoded> batch, Sink sink) {
    try {
      for (Encoded row : batch) {
        sink.take(row);
      }
      return true;
    } catch (InterruptedException interrupted) {
      return false;
    }
  }

  /** The row's key, or null where it has none. */
  private @Nullable String key(TableRow row) {
    return keyColumn == ColumnNames.ABSENT || row.written(keyColumn).isEmpty()
        ? null
        : row.written(keyColumn);
  }

  private static int keyColumn(Table table, @Nullable String key) {
    return key == null ? ColumnNames.ABSENT : new ColumnNames(table).require(key, "--key");
  }
}
