package io.leafcast.history.internal.batch;

import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The history features of a run of rows, gathered from each key's parts in any order. */
public final class RowHistories implements Serializable {
  private final int[][] places;
  private final HistoryValues missing;
  private final long firstRow;
  private final ArrayList<@Nullable HistoryValues> rows = new ArrayList<>();

  private final BitSet repeats = new BitSet();

  public RowHistories(HistoryDefinition definition, long firstRow) {
    places = KeyLayout.of(definition).stream().map(KeyLayout::features).toArray(int[][]::new);
    missing = new HistoryValues(definition.features().size());
    this.firstRow = firstRow;
  }

  public void add(SortedHistory.Part part) {
    int index = Math.toIntExact(part.row() - firstRow);
    while (rows.size() <= index) {
      rows.add(null);
    }
    HistoryValues values = rows.get(index);
    if (values == null) {
      values = new HistoryValues(missing.size());
      rows.set(index, values);
    }
    values.copyAll(part.values(), 0, places[part.key()]);
    if (part.isRepeat()) {
      repeats.set(index);
    }
  }

  /** Whether an earlier row of the same table has the row's id. */
  public boolean isRepeat(int index) {
    return repeats.get(index);
  }

  /** The values of a row, counted from the first of the run. Callers must not modify them. */
  public HistoryValues of(int index) {
    return index < rows.size() ? Objects.requireNonNullElse(rows.get(index), missing) : missing;
  }
}
