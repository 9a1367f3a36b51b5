package io.leafcast.scorer.internal.event;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.HistorySelector;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.kernel.BlockScorer;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.score.Flag;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The rows that one version has in a block of events. It is a scratch buffer. */
final class ModelBlock {
  final CompiledModel model;

  final @Nullable String idField;
  private final @Nullable HistorySelector history;
  private final BlockScorer scorer;
  private final List<FeatureRow> rows = new ArrayList<>();
  private final double[][] slots;
  private int size;

  ModelBlock(CompiledModel model, @Nullable String idField) {
    this.model = model;
    this.idField = idField;
    HistoryDefinition definition = model.definition().features().history();
    history = definition == null ? null : new HistorySelector(definition);
    scorer = model.newBlockScorer();
    slots = new double[scorer.capacity()][];
  }

  /** The row after the last of the block, which any use may overwrite. */
  FeatureRow spare() {
    if (size == rows.size()) {
      rows.add(model.newRow(idField));
    }
    return rows.get(size);
  }

  /** Reads an event into the {@link #spare} row, and returns that. */
  FeatureRow read(Event event, @Nullable Enrichment enrichment) {
    FeatureRow row = spare();
    row.read(event, history(enrichment));
    return row;
  }

  /** Adds the spare row to the block, and returns its index. */
  int add() {
    slots[size] = rows.get(size).slots();
    return size++;
  }

  boolean isEmpty() {
    return size == 0;
  }

  boolean isFull() {
    return size == slots.length;
  }

  void walk() {
    scorer.walk(slots, size);
  }

  FeatureRow row(int index) {
    return rows.get(index);
  }

  /** The score of a row of the walked block. It is valid until the next call. */
  RowScorer scored(int index) {
    return scorer.scored(index, rows.get(index));
  }

  /** All of an event's fields, with the history that this version reads. */
  FlatFields features(int index, Event event, @Nullable Enrichment enrichment) {
    FlatFields fields = rows.get(index).fieldsOf(event);
    HistoryValues values = history(enrichment);
    for (int i = 0; history != null && values != null && i < values.size(); i++) {
      fields.put(history.names().get(i), values.get(i));
    }
    return fields;
  }

  /** The flags that an event's history gives its score. */
  int flags(@Nullable Enrichment enrichment) {
    if (enrichment == null) {
      return 0;
    }
    return (enrichment.isRepeat() ? Flag.REPEAT.bit() : 0)
        | (history != null && history.isCold(enrichment) ? Flag.COLD_HISTORY.bit() : 0);
  }

  void clear() {
    size = 0;
  }

  private @Nullable HistoryValues history(@Nullable Enrichment enrichment) {
    return enrichment == null || history == null ? null : history.select(enrichment);
  }
}
