package io.leafcast.data.internal.history;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.binding.RowBinding;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.batch.KeyedRow;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.score.Score;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads a table's rows under each of their keys, as they are asked for. */
public final class KeyedRows implements AutoCloseable {
  private final List<KeyLayout> layouts;
  private final ObservationReader reader;
  private final RowBinding binding;
  private final Cursor cursor;
  private final int table;
  private long row;
  private Counts counts = Counts.NONE;

  /** How many rows were read, lacked a usable time or a key, or had a label. */
  public record Counts(long rows, long incomplete, long labelled) implements Serializable {
    public static final Counts NONE = new Counts(0, 0, 0);

    public Counts plus(Counts other) {
      return new Counts(
          rows + other.rows, incomplete + other.incomplete, labelled + other.labelled);
    }
  }

  /** {@code table} is the table's number, as in {@link KeyedRow}. */
  public KeyedRows(HistoryDefinition history, Table rows, int table, long firstRow) {
    requireInputs(history, rows);
    layouts = KeyLayout.of(history);
    reader = new ObservationReader(history);
    binding = new RowBinding(rows, reader.row());
    cursor = rows.rows();
    this.table = table;
    row = firstRow;
  }

  /** Fails unless the table has every column that the history reads. */
  public static void requireInputs(HistoryDefinition history, Table rows) {
    var names = new ColumnNames(rows);
    for (String input : history.inputs()) {
      if (names.find(input) == ColumnNames.ABSENT) {
        throw new LeafcastException(
            "the model's history reads " + input + ", but " + names.describeAbsent(input));
      }
    }
  }

  /** Returns the next row under each key that it has, or null after the last row. */
  public @Nullable List<KeyedRow> next() {
    if (!cursor.next()) {
      return null;
    }
    binding.read(cursor);
    Observation event;
    try {
      event = reader.observed();
    } catch (BadEventException tooLong) {
      throw new LeafcastException(cursor.where() + ": " + tooLong.getMessage(), tooLong);
    }
    var keyed = new ArrayList<KeyedRow>(layouts.size());
    for (int key = 0; key < layouts.size(); key++) {
      String value = layouts.get(key).key(event);
      if (value != null) {
        keyed.add(new KeyedRow(key, value, table, row, event));
      }
    }
    row++;
    counts =
        counts.plus(
            new Counts(
                1, keyed.size() < layouts.size() ? 1 : 0, event.label() == Score.NO_LABEL ? 0 : 1));
    return keyed;
  }

  public Counts counts() {
    return counts;
  }

  @Override
  public void close() {
    cursor.close();
  }
}
