package io.leafcast.data.internal.binding;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.labels.LabelledTable;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.schemas.internal.score.Score;
import java.util.List;

/** Reads a table to measure a model on, where every row must have one of the model's labels. */
public final class LabelledRows {
  private final RowBinding binding;
  private final Label label;

  public LabelledRows(Table table, FeatureRow buffer, Label label) {
    binding = new RowBinding(table, buffer);
    this.label = label;
  }

  /** Fails unless the table has the label, and the weights unless they may be absent. */
  public static void check(Table table, FeatureRow buffer, Label label, AbsentColumns absent) {
    var binding = new RowBinding(table, buffer);
    if (binding.labelColumn() == ColumnNames.ABSENT) {
      throw new LeafcastException(
          "measuring needs the label, but "
              + new ColumnNames(table).describeAbsent(label.column()));
    }
    if (label.weightColumn() != null && binding.weightColumn() == ColumnNames.ABSENT) {
      absent.require(table, List.of(label.weightColumn()), "the model's rows are weighted by");
    }
  }

  /** Fills the calling thread's buffer, unless a {@link LabelledTable} would leave the row out. */
  public boolean read(TableRow cells, FeatureRow buffer) {
    if (cells.isRepeat() || LabelledTable.isBlank(cells.cell(binding.labelColumn()), label)) {
      return false;
    }
    require(binding, cells, binding.read(cells, buffer), label);
    return true;
  }

  /** Returns a scorer of such rows, for one thread. */
  public static ScoredRows<TableRow> scored(ScoredTable table, Label label) {
    return table.newRows(
        (cursor, row) -> {
          require(table.binding, cursor, row, label);
          return cursor;
        });
  }

  private static void require(RowBinding binding, TableRow cursor, FeatureRow row, Label label) {
    if (!(row.weight() >= 0 && row.weight() < Double.POSITIVE_INFINITY)) {
      throw new LeafcastException(
          cursor.where()
              + ": the weight "
              + label.weightColumn()
              + " is "
              + UserText.quote(cursor.cell(binding.weightColumn()))
              + ", but must be a number of 0 or more");
    }
    if (row.label() == Score.NO_LABEL) {
      throw new LeafcastException(
          String.format(
              "%s: the label %s is %s, and not %s or %s; correct it or remove the row",
              cursor.where(),
              label.column(),
              UserText.quote(cursor.cell(binding.labelColumn())),
              UserText.quote(label.positive()),
              UserText.quote(label.negative())));
    }
  }
}
