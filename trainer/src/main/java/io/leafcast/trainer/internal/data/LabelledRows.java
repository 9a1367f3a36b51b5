package io.leafcast.trainer.internal.data;

import io.leafcast.LeafcastException;
import io.leafcast.model.internal.Label;
import io.leafcast.model.internal.Row;
import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.schemas.internal.Score;
import java.util.function.Consumer;

/** Reads a table to measure a model on, where every row must have one of the model's labels. */
public final class LabelledRows {
  private LabelledRows() {}

  /** Hands each row, which holds only until the next, to {@code rows}. */
  public static void read(
      Table table, Row buffer, Label label, Consumer<String> warnings, Consumer<Row> rows) {
    var binding = new RowBinding(table, buffer);
    if (binding.labelColumn() == ColumnNames.ABSENT) {
      throw new LeafcastException(
          "measuring needs the label, but "
              + new ColumnNames(table).describeAbsent(label.column()));
    }
    binding.absentWarning().ifPresent(warnings);
    boolean empty = true;
    try (Cursor cursor = table.rows()) {
      while (cursor.next()) {
        Row row = binding.read(cursor);
        if (row.label() == Score.NO_LABEL) {
          throw new LeafcastException(
              String.format(
                  "%s: the label %s is %s, and not %s or %s; correct it or remove the row",
                  cursor.where(),
                  label.column(),
                  BadEventException.quote(cursor.cell(binding.labelColumn())),
                  BadEventException.quote(label.positive()),
                  BadEventException.quote(label.negative())));
        }
        rows.accept(row);
        empty = false;
      }
    }
    if (empty) {
      throw new LeafcastException(table.name() + " has no rows to measure on");
    }
  }
}
