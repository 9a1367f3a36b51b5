package io.leafcast.data.internal.history;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.batch.KeyedRow;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import java.util.List;
import java.util.Locale;
import java.util.function.Consumer;

/** Says what deserves a second look in the rows that history was computed from. */
public final class HistoryWarnings {
  private static final int ROWS_LOOKED_AT = 20_000;

  private HistoryWarnings() {}

  /**
   * Warns if rows that are to be sent go back in time, since a stream takes them in the order in
   * which they come. It also warns of a label that the stream would pass over.
   */
  public static void ofOrder(HistoryDefinition history, Table table, Consumer<String> warnings) {
    long latest = Long.MIN_VALUE;
    try (var rows = new KeyedRows(history, table, KeyedRow.PAST, 0)) {
      for (List<KeyedRow> row = rows.next();
          row != null && rows.counts().rows() <= ROWS_LOOKED_AT;
          row = rows.next()) {
        long time = row.isEmpty() ? latest : row.get(0).event().time();
        if (time < latest) {
          warnings.accept(
              "%s is not sorted by %s, as row %d shows, so its history will differ from what predict gives it; sort it first"
                  .formatted(table.name(), history.time(), rows.counts().rows()));
          return;
        }
        latest = time;
      }
    } catch (KeyedRows.UnknownLabelException unknown) {
      warnings.accept(unknown.getMessage());
    } catch (LeafcastException unreadable) {
      // Such rows are still sent, and enrich counts them.
    }
  }

  /** {@code repeats} counts the rows that have the key and the time of one of the earlier rows. */
  public static void report(
      HistoryDefinition history,
      KeyedRows.Counts past,
      KeyedRows.Counts own,
      long repeats,
      Consumer<String> warnings) {
    KeyedRows.Counts all = past.plus(own);
    if (all.incomplete() > 0) {
      warnings.accept(
          String.format(
              Locale.ROOT,
              "%,d of %,d rows lack a key or a usable time, so their history by that key is"
                  + " missing",
              all.incomplete(),
              all.rows()));
    }
    history.features().stream()
        .map(HistoryFeature::filter)
        .filter(filter -> filter != null && !all.passed().contains(filter))
        .distinct()
        .forEach(
            filter ->
                warnings.accept(
                    "no row has %s in %s, so that history filter passes nothing; a filter is one COL=VALUE, with the value as the rows spell it"
                        .formatted(UserText.quote(filter.value()), filter.column())));
    HistoryDefinition.Labels labels = history.labels();
    if (labels != null && (past.rows() > 0 ? past : own).labelled() == 0) {
      warnings.accept(
          (past.rows() > 0 ? "no row of --past" : "no row")
              + " has the label "
              + labels.column()
              + ", which the history's positives and rates are made of");
    }
    if (repeats > 0 && 2 * repeats >= Math.min(own.rows(), past.rows())) {
      warnings.accept(
          String.format(
              Locale.ROOT,
              "%,d rows seem to be in --past too, and then count twice; give --past only the other"
                  + " rows",
              repeats));
    }
  }
}
