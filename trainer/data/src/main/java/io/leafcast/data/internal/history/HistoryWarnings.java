package io.leafcast.data.internal.history;

import io.leafcast.model.internal.history.HistoryDefinition;
import java.util.Locale;
import java.util.function.Consumer;

/** Says what deserves a second look in the rows that history was computed from. */
public final class HistoryWarnings {
  private HistoryWarnings() {}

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
