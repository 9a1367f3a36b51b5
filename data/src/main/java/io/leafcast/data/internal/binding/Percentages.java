package io.leafcast.data.internal.binding;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.values.Amount;
import io.leafcast.model.internal.values.Cells;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * Refuses fractions in a column in which training had percentages. A model reads 22.5% as 22.5, so
 * 0.225 would be taken for a hundredth of what was meant.
 *
 * @param columns those whose training values were mostly above 1%
 */
public record Percentages(List<String> columns) implements Serializable {
  private static final int FEWEST_FRACTIONS = 20;

  /** Stands for the count of fractions in a column that also has another value. */
  private static final long MIXED = -1;

  public static Percentages of(ModelDefinition model) {
    return new Percentages(
        model.features().ownFields().stream()
            .filter(
                column ->
                    column instanceof Column.Numeric numbers
                        && numbers.format().units().contains(Amount.PERCENT))
            .map(Column::name)
            .filter(name -> isMostlyAboveOne(model.provenance().columns().get(name)))
            .toList());
  }

  public void check(ShardedTable table) {
    long[] fractions =
        columns.isEmpty()
            ? new long[0]
            : table.slices().reduce(slice -> fractions(slice.table()), Percentages::merge);
    for (int i = 0; i < fractions.length; i++) {
      if (fractions[i] >= FEWEST_FRACTIONS) {
        throw new LeafcastException(
            "no value of %s in %s is above 1, where training had percentages, and a model reads 22.5%% as 22.5; multiply fractions by 100, or write small percentages with their sign, as in 0.2%%"
                .formatted(columns.get(i), table.schema().name()));
      }
    }
  }

  /** Counts each column's bare numbers up to 1. It stops once every column has shown another. */
  private long[] fractions(Table table) {
    int[] places = columns.stream().mapToInt(new ColumnNames(table)::find).toArray();
    long[] counts =
        IntStream.of(places).mapToLong(place -> place == ColumnNames.ABSENT ? MIXED : 0).toArray();
    try (Cursor rows = table.rows()) {
      while (LongStream.of(counts).anyMatch(count -> count != MIXED) && rows.next()) {
        for (int i = 0; i < counts.length; i++) {
          String cell = counts[i] == MIXED ? "" : rows.row().cell(places[i]);
          double size = Math.abs(Cells.number(cell));
          if (size > 1 || cell.contains(Amount.PERCENT)) {
            counts[i] = MIXED;
          } else if (size > 0) {
            counts[i]++;
          }
        }
      }
    }
    return counts;
  }

  /** Joins the {@link #fractions} of two parts of a table. */
  private static long[] merge(long[] one, long[] other) {
    Arrays.setAll(one, i -> one[i] == MIXED || other[i] == MIXED ? MIXED : one[i] + other[i]);
    return one;
  }

  private static boolean isMostlyAboveOne(Provenance.@Nullable Distribution trained) {
    return trained != null
        && trained.edges().length > 0
        && trained.edges()[trained.edges().length / 2] > 1;
  }
}
