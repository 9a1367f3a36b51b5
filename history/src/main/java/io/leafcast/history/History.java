package io.leafcast.history;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.history.internal.windows.KeyHistory;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.schemas.internal.event.MapEvent;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Computes a model's history features in memory, with the code of training and of {@code leafcast
 * enrich}. Each row sees the rows that were given before it. It keeps every key that it has seen,
 * and only one thread may use it.
 *
 * <pre>{@code
 * History history = History.of(model);
 * Prediction prediction = scorer.score(history.enrich(payment));
 * }</pre>
 */
public final class History {
  private final List<String> names;
  private final ObservationReader reader;
  private final Map<KeyLayout, Map<String, KeyHistory>> keys = new LinkedHashMap<>();

  private History(HistoryDefinition definition) {
    names = definition.names();
    reader = new ObservationReader(definition);
    KeyLayout.of(definition).forEach(layout -> keys.put(layout, new HashMap<>()));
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
    return new History(definition);
  }

  /**
   * Returns a copy of the row with its history features, and adds the row to the history. If the
   * row has a label, that is added too.
   *
   * @throws LeafcastException if a value is of the wrong kind
   */
  public Map<String, @Nullable Object> enrich(Map<String, ?> row) {
    Observation event = reader.read(new MapEvent(row));
    var values = new HistoryValues(names.size());
    forEachKey(
        event,
        (layout, history) -> {
          values.copyAll(history.values(event), 0, layout.features());
          history.add(event);
        });
    Map<String, @Nullable Object> enriched = new LinkedHashMap<>(row);
    for (int i = 0; i < names.size(); i++) {
      enriched.put(names.get(i), values.get(i));
    }
    return enriched;
  }

  /** Adds the label of an earlier row that had none. Call it once for each such row. */
  public void addLabel(Map<String, ?> row, boolean positive) {
    Observation label = reader.read(new MapEvent(row)).asLabel(positive ? 1 : 0);
    forEachKey(label, (layout, history) -> history.add(label));
  }

  private void forEachKey(Observation event, BiConsumer<KeyLayout, KeyHistory> work) {
    keys.forEach(
        (layout, histories) -> {
          String key = layout.key(event);
          if (key != null) {
            work.accept(layout, histories.computeIfAbsent(key, first -> new KeyHistory(layout)));
          }
        });
  }
}
