package io.leafcast.trainer.internal.data;

import io.leafcast.LeafcastException;
import io.leafcast.model.internal.Row;
import io.leafcast.schemas.internal.BadEventException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Feeds a table's cells to a model's {@link Row}, matching columns to fields by name. */
public final class RowBinding {
  private final Row row;
  private final String tableName;
  private final int[] columnOfField;
  private final List<String> absent = new ArrayList<>();

  /** Fails if the table has none of the model's columns. */
  public RowBinding(Table table, Row row) {
    this.row = row;
    tableName = table.name();
    var names = new ColumnNames(table);
    List<@Nullable String> fields = row.fieldNames();
    columnOfField = new int[fields.size()];
    for (int field = 0; field < columnOfField.length; field++) {
      String name = fields.get(field);
      int column = name == null ? ColumnNames.ABSENT : names.find(name);
      // A column that is one field's by its exact name is not also another's by its letter case.
      if (name != null
          && column != ColumnNames.ABSENT
          && !names.hasExactly(name)
          && fields.contains(table.columns().get(column))) {
        column = ColumnNames.ABSENT;
      }
      columnOfField[field] = column;
      if (name != null && column == ColumnNames.ABSENT && field < row.labelField()) {
        absent.add(name);
      }
    }
    if (absent.size() == row.labelField()) {
      throw new LeafcastException(
          table.name()
              + " has none of the model's columns ("
              + ColumnNames.list(absent)
              + "); its header reads "
              + ColumnNames.list(table.columns()));
    }
  }

  /** Names the model's columns that the table does not have, if there are any. */
  public Optional<String> absentWarning() {
    return absent.isEmpty()
        ? Optional.empty()
        : Optional.of(
            tableName
                + " lacks the model's "
                + (absent.size() == 1 ? "column " : "columns ")
                + ColumnNames.list(absent)
                + "; every row is scored without");
  }

  /** The table's column for the label, or {@link ColumnNames#ABSENT}. */
  public int labelColumn() {
    return columnOfField[row.labelField()];
  }

  /** Fills the row from the cursor's. The result holds until the next call. */
  public Row read(Cursor cursor) {
    row.clear();
    try {
      for (int field = 0; field < columnOfField.length; field++) {
        if (columnOfField[field] != ColumnNames.ABSENT) {
          row.setText(field, cursor.cell(columnOfField[field]));
        }
      }
    } catch (BadEventException bad) {
      throw new LeafcastException(cursor.where() + ": " + bad.getMessage(), bad);
    }
    row.finish();
    return row;
  }
}
