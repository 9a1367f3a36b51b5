package io.leafcast.history.internal.files;

import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.history.HistoryDefinition;
import java.util.Locale;
import java.util.function.Consumer;

/** Says what deserves a second look in the rows that history was computed from. */
public final class HistoryWarnings {

  private HistoryWarnings() {}

  static void report(
      HistoryDefinition history, HistorySurvey past, HistorySurvey own, Consumer<String> warnings) {
    long incomplete = past.incomplete + own.incomplete;
    if (incomplete > 0) {
      warnings.accept(
          String.format(
              Locale.ROOT,
              "%,d of %,d rows lack a key or a usable time, so their history by that key is"
                  + " missing",
              incomplete,
              past.read + own.read));
    }
    own.unpassed.stream()
        .filter(past.unpassed::contains)
        .map(HistorySurvey.Wanted::filter)
        .distinct()
        .forEach(
            filter ->
                warnings.accept(
                    "no row has %s in %s, so that history filter passes nothing; a filter is one COL=VALUE, with the value as the rows spell it"
                        .formatted(UserText.quote(filter.value()), filter.column())));
    HistoryDefinition.Labels labels = history.labels();
    if (labels != null && (past.read > 0 ? past : own).labelled == 0) {
      warnings.accept(
          (past.read > 0 ? "no row of --past" : "no row")
              + " has the label "
              + labels.column()
              + ", which the history's positives and rates are made of");
    }
  }
}
