package io.leafcast.history.internal.files;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.binding.RowBinding;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.history.internal.batch.KeyedRow;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.history.internal.windows.Outcome;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.score.Score;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Reads a table's rows under each of their keys, as they are asked for. */
public final class KeyedRows implements AutoCloseable {
  private final List<KeyLayout> layouts;
  private final ObservationReader reader;
  private final RowBinding binding;
  private final Cursor cursor;
  private final int table;
  private final BiFunction<TableRow, Observation, KeyedRow.Identity> identities;
  private final HistoryDefinition.@Nullable Labels labels;

  private final boolean assumesNegative;
  private long row;
  private @Nullable Observation event;

  KeyedRows(FileHistory.Reading reading, Table rows, long firstRow) {
    HistoryDefinition history = reading.history();
    SharedColumns shared = reading.shared();
    identities =
        shared == null ? (cells, event) -> KeyedRow.Identity.UNUSED : shared.readerOf(rows);
    layouts = KeyLayout.of(history);
    labels = history.labels();
    assumesNegative = reading.rules().assumesNegative();
    reader = new ObservationReader(history, reading.rules().idField());
    binding = new RowBinding(rows, reader.row());
    cursor = rows.rows();
    table = reading.table();
    row = firstRow;
  }

  /** Returns the next row under each key that it has, or null after the last row. */
  public @Nullable List<KeyedRow> next() {
    if (!cursor.next()) {
      return null;
    }
    binding.read(cursor.row());
    try {
      event = reader.observed();
    } catch (BadEventException tooLong) {
      throw new LeafcastException(cursor.row().where() + ": " + tooLong.getMessage(), tooLong);
    }
    if (labels != null
        && reader.row().label() == Score.NO_LABEL
        && binding.labelColumn() != ColumnNames.ABSENT) {
      requireNoLabel(labels);
      event = event.with(Outcome.UNKNOWN);
    } else if (!assumesNegative) {
      event = event.with(event.outcome().assumingNothing());
    }
    String id =
        reader.row().id() == null ? null : EventIds.joined(requireNonNull(reader.row().id()));
    KeyedRow.Identity identity = identities.apply(cursor.row(), event);
    var keyed = new ArrayList<KeyedRow>(layouts.size());
    for (int key = 0; key < layouts.size(); key++) {
      String value = layouts.get(key).key(event);
      if (value != null) {
        keyed.add(new KeyedRow(key, value, table, row, event, id, identity));
      }
    }
    row++;
    return keyed;
  }

  /** A cell of the row that was last returned. */
  String cell(int column) {
    return cursor.row().cell(column);
  }

  /** What was read of that row. */
  Observation event() {
    return requireNonNull(event);
  }

  @Override
  public void close() {
    cursor.close();
  }

  /** A label that was passed over would silently lower every later rate of its keys. */
  private void requireNoLabel(HistoryDefinition.Labels known) {
    String cell = cursor.row().cell(binding.labelColumn());
    if (!Cells.isMissing(cell) && !Label.isUnknown(cell)) {
      throw new LeafcastException(
          "%s: the label %s is %s, and not %s or %s, so the history cannot count it; correct it, or leave it blank"
              .formatted(
                  cursor.row().where(),
                  known.column(),
                  UserText.quote(cell),
                  UserText.quote(known.positive()),
                  UserText.quote(known.negative())));
    }
  }
}
