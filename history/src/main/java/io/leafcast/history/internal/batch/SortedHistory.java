package io.leafcast.history.internal.batch;

import io.leafcast.history.internal.windows.KeyHistory;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Computes the features of sorted {@link KeyedRow}s, and holds only one key's history at a time.
 */
public final class SortedHistory {
  private final List<KeyLayout> layouts;
  private @Nullable KeyedRow last;
  private @Nullable KeyHistory history;
  private long lastPastTime = Observation.NO_TIME;

  /**
   * One key's features of one row.
   *
   * @param repeatsPast whether one of the earlier rows has the same key and time
   */
  public record Part(int key, int table, long row, HistoryValues values, boolean repeatsPast)
      implements Serializable {}

  public SortedHistory(HistoryDefinition definition) {
    layouts = KeyLayout.of(definition);
  }

  /** Adds the next row, and returns its features unless it only feeds the history. */
  public Optional<Part> add(KeyedRow row) {
    if (history == null
        || last == null
        || last.key() != row.key()
        || !last.value().equals(row.value())) {
      history = new KeyHistory(layouts.get(row.key()));
      lastPastTime = Observation.NO_TIME;
    }
    last = row;
    Part part = null;
    if (row.table() == KeyedRow.PAST) {
      lastPastTime = row.event().time();
    } else {
      part =
          new Part(
              row.key(),
              row.table(),
              row.row(),
              history.values(row.event()),
              lastPastTime == row.event().time());
    }
    history.add(row.event());
    return Optional.ofNullable(part);
  }
}
