package io.leafcast.trainer.internal.derive;

import io.leafcast.data.internal.binding.RowBinding;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.DerivedRow;
import io.leafcast.data.internal.table.ForwardingTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.features.FeatureLayout;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.values.ValueRules;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A table with a further column for each formula, which is computed as the model will compute it.
 */
public record DerivedTable(Table all, List<Formula> formulas, ValueRules rules)
    implements ForwardingTable {
  public static ShardedTable of(ShardedTable table, List<Formula> formulas, ValueRules rules) {
    return formulas.isEmpty()
        ? table
        : new ShardedTable(
            new DerivedTable(table.schema(), formulas, rules),
            table
                .slices()
                .map(slice -> slice.with(new DerivedTable(slice.table(), formulas, rules))));
  }

  @Override
  public List<String> columns() {
    return Stream.concat(all.columns().stream(), formulas.stream().map(Formula::name)).toList();
  }

  @Override
  public Cursor rows() {
    List<Column> results =
        formulas.stream()
            .<Column>map(
                formula ->
                    formula.givesText()
                        ? new Column.Text(formula.name(), false, null)
                        : new Column.Numeric(formula.name()))
            .toList();
    var binding =
        new RowBinding(
            all,
            new FeatureLayout(
                    new Features(results, false, List.of(), rules).withFormulas(formulas), null)
                .newRow(null));
    int first = all.columns().size();
    return all.rows()
        .map(
            cells -> {
              FeatureRow computed = binding.read(cells);
              String[] texts =
                  IntStream.range(0, results.size())
                      .mapToObj(
                          column -> Objects.requireNonNullElse(computed.operandText(column), ""))
                      .toArray(String[]::new);
              return new DerivedRow(cells) {
                @Override
                protected int place(int column) {
                  return column < first ? column : ColumnNames.ABSENT;
                }

                @Override
                protected String own(int column) {
                  return texts[column - first];
                }
              };
            });
  }
}
