package io.leafcast.history.internal.files;

import io.leafcast.LeafcastException;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.Spans;
import java.time.LocalDate;
import java.util.SortedSet;
import java.util.function.Consumer;

/**
 * Refuses a long gap between some rows and those that feed their history, and warns of a short one.
 */
final class HistoryGap {
  /** A shorter pause may be a holiday. */
  private static final int FEWEST_DAYS_REFUSED = 7;

  private HistoryGap() {}

  /** A past that goes on into the other rows is the whole log, and so its gaps are real. */
  static void check(
      HistoryDefinition history,
      HistorySurvey past,
      String pastName,
      HistorySurvey own,
      String name,
      Consumer<String> warnings) {
    Long end = own.days.isEmpty() ? null : past.days.lower(own.days.first());
    if (end == null || past.rows < PastChecks.FEWEST_ROWS || past.days.contains(own.days.first())) {
      return;
    }
    long start = own.days.first();
    long missing = start - end - 1;
    if (missing <= 2 * Math.max(longestPause(past.days.headSet(start)), longestPause(own.days))) {
      return;
    }
    String found =
        "%s ends on %s, and %s begins on %s, so the history lacks %s; add the rows between them to --past"
            .formatted(
                pastName,
                LocalDate.ofEpochDay(end),
                name,
                LocalDate.ofEpochDay(start),
                missing == 1 ? "a day" : missing + " days");
    if (missing >= FEWEST_DAYS_REFUSED
        && history.features().stream().anyMatch(each -> each.window() <= missing * Spans.DAY)) {
      throw new LeafcastException(found + ", or if there are none, give --past " + name + " too");
    }
    warnings.accept(found + ", if there are any");
  }

  /** The most days in a row that have no rows. */
  private static long longestPause(SortedSet<Long> days) {
    long longest = 0;
    long before = days.first();
    for (long day : days) {
      longest = Math.max(longest, day - before - 1);
      before = day;
    }
    return longest;
  }
}
