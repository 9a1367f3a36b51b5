package io.leafcast.report.internal.evaluation;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.binding.RowBinding;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.features.FeatureLayout;
import java.util.List;

/** Reads what each positive row loses if it is missed. It is a scratch buffer. */
public final class RowLosses {
  private final String column;
  private final RowBinding binding;

  /** The amounts are read as the model reads them, where it has the column. */
  public RowLosses(Table table, String name, Features model) {
    column =
        table
            .columns()
            .get(new ColumnNames(table).require(name, ThresholdSettings.LOSS_COLUMN.flag()));
    Column amounts =
        model.columns().stream()
            .filter(each -> each instanceof Column.Numeric && each.name().equals(column))
            .findAny()
            .orElse(new Column.Numeric(column));
    binding =
        new RowBinding(
            table,
            new FeatureLayout(new Features(List.of(amounts), false, List.of(), model.rules()), null)
                .newRow(null));
  }

  public synchronized double of(TableRow row, boolean isPositive) {
    double amount = isPositive ? binding.read(row).slots()[0] : 0;
    if (!Double.isFinite(amount)) {
      throw new LeafcastException(
          "%s: a positive row has no amount in %s, the --loss-column; fill it in, with 0 if nothing was lost"
              .formatted(row.where(), column));
    }
    return amount;
  }
}
