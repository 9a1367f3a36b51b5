package io.leafcast.history.internal.batch;

import io.leafcast.history.internal.windows.KeyHistory;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.history.Spans;
import java.io.Serializable;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * Computes the features of sorted {@link KeyedRow}s as they are asked for, and holds only one key's
 * history at a time.
 */
public final class SortedHistory implements Iterator<SortedHistory.Part> {
  private final List<KeyLayout> layouts;
  private final Iterator<KeyedRow> sorted;
  private final Deque<Part> ready = new ArrayDeque<>();
  private @Nullable KeyedRow coming;
  private @Nullable KeyedRow last;
  private @Nullable KeyHistory history;

  /** The values of the first row of each id of the current key, oldest first. */
  private final Map<String, First> firsts = new LinkedHashMap<>();

  private record First(long time, int table, HistoryValues values) {}

  /**
   * One key's features of one row. A row that only feeds the history has none. A repeat has the id
   * of an earlier row of its own table.
   */
  public record Part(int key, int table, long row, HistoryValues values, boolean isRepeat)
      implements Serializable {}

  public SortedHistory(HistoryDefinition definition, Iterator<KeyedRow> sorted) {
    layouts = KeyLayout.of(definition);
    this.sorted = sorted;
    advance();
  }

  @Override
  public boolean hasNext() {
    while (ready.isEmpty() && coming != null) {
      KeyedRow first = coming;
      var rows = new ArrayList<>(List.of(first));
      advance();
      // The earlier rows are sorted before the others of their key and time, which may repeat them.
      while (first.isPast()
          && coming != null
          && coming.hasKeyOf(first)
          && coming.event().time() == first.event().time()) {
        rows.add(coming);
        advance();
      }
      (rows.size() == 1 ? rows : RepeatedRows.removed(rows)).forEach(this::add);
    }
    return !ready.isEmpty();
  }

  @Override
  public Part next() {
    if (!hasNext()) {
      throw new NoSuchElementException("every row has its features");
    }
    return ready.remove();
  }

  private void advance() {
    coming = sorted.hasNext() ? sorted.next() : null;
  }

  private void add(KeyedRow row) {
    if (history == null || last == null || !last.hasKeyOf(row)) {
      history = new KeyHistory(layouts.get(row.key()));
      firsts.clear();
    }
    last = row;
    Observation event = row.event();
    forgetIdsBefore(event.time() - Math.max(Spans.HOUR, layouts.get(row.key()).lifetime()));
    First first = row.id() == null ? null : firsts.get(row.id());
    if (!row.isPast() || row.id() != null) {
      HistoryValues values = first == null ? history.values(event) : first.values();
      if (!row.isPast()) {
        ready.add(
            new Part(
                row.key(),
                row.table(),
                row.row(),
                values,
                first != null && first.table() == row.table()));
      }
      if (row.id() != null) {
        firsts.put(
            row.id(), new First(first == null ? event.time() : first.time(), row.table(), values));
      }
    }
    if (first == null) {
      history.add(event, event.time());
    }
  }

  private void forgetIdsBefore(long time) {
    for (Iterator<First> ids = firsts.values().iterator();
        ids.hasNext() && ids.next().time() < time; ) {
      ids.remove();
    }
  }
}
