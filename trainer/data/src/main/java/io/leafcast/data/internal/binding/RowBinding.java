package io.leafcast.data.internal.binding;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.schemas.internal.event.BadEventException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Feeds a table's cells to a model's {@link FeatureRow}, matching columns to fields by name. */
public final class RowBinding {
  private final FeatureRow own;
  private final Table table;
  private final int[] columnOfField;
  private final int[] fieldOfColumn;
  private final int[] boundFields;
  private final List<String> absent = new ArrayList<>();

  /** Fails if the table has none of the model's columns. */
  public RowBinding(Table table, FeatureRow row) {
    own = row;
    this.table = table;
    var names = new ColumnNames(table);
    List<@Nullable String> fields = row.fieldNames();
    var exact = new HashSet<>(fields);
    columnOfField = new int[fields.size()];
    fieldOfColumn = new int[table.columns().size()];
    Arrays.fill(fieldOfColumn, ColumnNames.ABSENT);
    for (int field = 0; field < columnOfField.length; field++) {
      String name = fields.get(field);
      int column = name == null ? ColumnNames.ABSENT : names.find(name);
      // A column that matches one field exactly must not also match another by ignoring case.
      if (column != ColumnNames.ABSENT
          && !table.columns().get(column).equals(name)
          && exact.contains(table.columns().get(column))) {
        column = ColumnNames.ABSENT;
      }
      columnOfField[field] = column;
      if (name != null && field < row.labelField()) {
        if (column == ColumnNames.ABSENT) {
          absent.add(name);
        } else {
          fieldOfColumn[column] = field;
        }
      }
    }
    if (absent.size() == row.labelField()
        && !(table.shape() == Table.Shape.SPARSE && row.absentIsZero())) {
      throw new LeafcastException(
          table.name()
              + " has none of the model's columns ("
              + UserText.list(absent)
              + "); "
              + (table.shape() == Table.Shape.NO_HEADER
                  ? "it has no header, so name its columns with --columns"
                  : "its own are " + UserText.list(table.columns())));
    }
    // A column that a sparse row leaves out stays absent, as in the event that send makes of it.
    boundFields =
        IntStream.range(
                table.shape() == Table.Shape.SPARSE ? row.labelField() : 0, columnOfField.length)
            .filter(field -> columnOfField[field] != ColumnNames.ABSENT)
            .toArray();
  }

  /** Names the model's columns that the table does not have, unless it is sparse. */
  public Optional<String> absentWarning() {
    return absent.isEmpty() || table.shape() == Table.Shape.SPARSE
        ? Optional.empty()
        : Optional.of(
            table.name()
                + " lacks the model's "
                + (absent.size() == 1 ? "column " : "columns ")
                + UserText.list(absent)
                + "; every row is scored without");
  }

  /** The table's column for the label, or {@link ColumnNames#ABSENT}. */
  public int labelColumn() {
    return columnOfField[own.labelField()];
  }

  /** The table's column for the weight, or {@link ColumnNames#ABSENT}. */
  int weightColumn() {
    return columnOfField[own.weightField()];
  }

  /** Fills the row from the cursor's current row. The result is valid until the next call. */
  public FeatureRow read(Cursor cursor) {
    return read(cursor, own);
  }

  /** Fills another row of the same layout from the cursor's current row. */
  FeatureRow read(Cursor cursor, FeatureRow row) {
    row.clear();
    try {
      int[] present = cursor.present();
      if (present != null) {
        for (int column : present) {
          set(row, fieldOfColumn[column], cursor);
        }
      }
      for (int field : boundFields) {
        set(row, field, cursor);
      }
    } catch (BadEventException bad) {
      String advice =
          bad.getMessage() != null && bad.getMessage().matches("\"[-+\\d.]*,[\\d.,]+\".*")
              ? "; say what its comma means with --decimal"
              : "; mend the cell, or leave it blank";
      throw new LeafcastException(cursor.where() + ": " + bad.getMessage() + advice, bad);
    }
    row.finish();
    return row;
  }

  private void set(FeatureRow row, int field, Cursor cursor) {
    if (field == ColumnNames.ABSENT) {
      return;
    }
    double binary = cursor.binary(columnOfField[field]);
    if (Double.isNaN(binary) || row.isCategory(field) || field == row.idField()) {
      row.setText(field, cursor.cell(columnOfField[field]));
    } else {
      row.setDouble(field, binary);
    }
  }
}
