package io.leafcast.history;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.history.internal.windows.EventClock;
import io.leafcast.history.internal.windows.KeyHistory;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.history.internal.windows.Outcome;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.schemas.internal.event.MapEvent;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Computes a model's history features in memory, with the code of training and of {@code leafcast
 * enrich}. Each row sees the rows that were given before it. Any number of threads may share it. It
 * forgets a key once the rows' own times have moved one and a half of its longest window past it.
 *
 * <pre>{@code
 * History history = History.of(model);
 * Prediction prediction = scorer.score(history.enrich(payment));
 * }</pre>
 */
public final class History {
  /** A key stays for at least so many rows, so rows that are sorted by key lose nothing. */
  private static final int ROWS_KEPT = 1000;

  /** Each row looks at more keys than it can add. */
  private static final int LOOKED_AT = 4;

  private static final class Entry {
    final KeyHistory history;
    long lastRow;

    Entry(KeyLayout layout) {
      history = new KeyHistory(layout);
    }
  }

  private final List<String> names;
  private final ObservationReader reader;
  private final boolean assumesNegative;
  private final EventClock clock = new EventClock();

  /** The values of each key, in the order in which they are looked at for expiry. */
  private final Map<KeyLayout, Map<String, Entry>> keys = new LinkedHashMap<>();

  private long rows;

  private History(HistoryDefinition definition, boolean assumesNegative) {
    this.assumesNegative = assumesNegative;
    names = definition.names();
    reader = new ObservationReader(definition);
    KeyLayout.of(definition).forEach(layout -> keys.put(layout, new LinkedHashMap<>()));
  }

  /**
   * Returns an empty history.
   *
   * @throws WrongCallException if the model has no history features
   */
  public static History of(Model model) {
    HistoryDefinition definition = model.definition().features().history();
    if (definition == null) {
      throw new WrongCallException(
          "the model has no history features, so its rows can be scored as they are");
    }
    return new History(
        definition,
        ObservationReader.assumesNegative(
            definition, model.definition().provenance().parameters()));
  }

  /**
   * Returns a copy of the row with its history features, and adds the row to the history. If the
   * row has a label, that is added too. With none it counts as negative until {@link #addLabel}
   * says otherwise, unless the model was trained with {@code --unlabelled skip}. The label
   * "unknown" leaves it out of the rates.
   *
   * @throws LeafcastException if a value is of the wrong kind
   */
  public Map<String, @Nullable Object> enrich(Map<String, ?> row) {
    HistoryValues values = add(row);
    Map<String, @Nullable Object> enriched = new LinkedHashMap<>(row);
    for (int i = 0; i < names.size(); i++) {
      enriched.put(names.get(i), values.get(i));
    }
    return enriched;
  }

  /**
   * Gives an earlier row a label, in place of any that the row itself has. Call it once for each
   * such row.
   */
  public synchronized void addLabel(Map<String, ?> row, boolean positive) {
    Observation label = read(row).relabelled(Outcome.of(positive ? 1 : 0));
    forEachKey(label, (layout, history) -> history.add(label, System.currentTimeMillis()));
  }

  /** The count of key values, such as cards, that it holds now. */
  public synchronized int size() {
    return keys.values().stream().mapToInt(Map::size).sum();
  }

  private synchronized HistoryValues add(Map<String, ?> row) {
    Observation event = read(row);
    var values = new HistoryValues(names.size());
    long now = System.currentTimeMillis();
    rows++;
    if (event.hasTime()) {
      clock.add(event.time(), now);
    }
    forEachKey(
        event,
        (layout, history) -> {
          values.copyAll(history.values(event), 0, layout.features());
          history.add(event, now);
        });
    if (clock.now() != Observation.NO_TIME) {
      keys.values().forEach(this::forgetIdle);
    }
    return values;
  }

  private Observation read(Map<String, ?> row) {
    Observation event = reader.read(new MapEvent(row));
    return assumesNegative ? event : event.with(event.outcome().assumingNothing());
  }

  private void forEachKey(Observation event, BiConsumer<KeyLayout, KeyHistory> work) {
    keys.forEach(
        (layout, entries) -> {
          String key = layout.key(event);
          if (key != null) {
            Entry entry = entries.computeIfAbsent(key, first -> new Entry(layout));
            entry.lastRow = rows;
            work.accept(layout, entry.history);
          }
        });
  }

  /** A key that has not expired goes to the back. */
  private void forgetIdle(Map<String, Entry> entries) {
    for (int left = LOOKED_AT; left > 0 && !entries.isEmpty(); left--) {
      Map.Entry<String, Entry> oldest = entries.entrySet().iterator().next();
      Entry entry = oldest.getValue();
      String key = oldest.getKey();
      entries.remove(key);
      if (rows - entry.lastRow <= ROWS_KEPT || !entry.history.isExpiredAt(clock.now())) {
        entries.put(key, entry);
      }
    }
  }
}
