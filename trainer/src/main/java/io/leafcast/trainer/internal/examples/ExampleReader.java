package io.leafcast.trainer.internal.examples;

import static java.util.Objects.requireNonNull;

import io.leafcast.data.internal.binding.LabelledRows;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.data.internal.table.ParallelRows;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.features.FeatureLayout;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.report.internal.evaluation.RowHashes;
import io.leafcast.report.internal.evaluation.RowLosses;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads rows with the code that reads them for scoring. */
public record ExampleReader(
    Features features, Label label, Placement placement, @Nullable String lossColumn)
    implements Serializable {
  /** Makes an example of a row, in its place among the folds. Several threads call it at once. */
  public interface Placement extends Serializable {
    Placement TO_TEST = (cells, index, row, weight) -> Example.toTest(index, row, weight);

    Example place(TableRow cells, long index, RowHashes.Row row, double weight);
  }

  public Shards<List<Example>> read(ShardedTable data) {
    return data.slices().map(this::read);
  }

  /** Returns the examples with some of their columns, as reading them for those would. */
  public static Shards<List<Example>> narrowed(
      Shards<List<Example>> examples, Features all, Features some) {
    List<String> names = all.columns().stream().map(Column::name).toList();
    Set<String> wanted = some.columns().stream().map(Column::name).collect(Collectors.toSet());
    int[] kept =
        IntStream.range(0, names.size())
            .filter(column -> wanted.contains(names.get(column)))
            .toArray();
    double[] absent = new FeatureLayout(all, null).absent();
    boolean isSparse = RowHashes.isSparse(some);
    return examples.map(
        shard -> {
          var narrow = new Example[shard.size()];
          RowRanges.forEach(
              narrow.length,
              (from, to) -> {
                var buffer = new SlotBuffer(absent, absent.length);
                for (int row = from; row < to; row++) {
                  narrow[row] = narrowed(shard.get(row), buffer, kept, isSparse);
                }
              });
          return List.of(narrow);
        });
  }

  private static Example narrowed(Example row, SlotBuffer buffer, int[] kept, boolean isSparse) {
    int[] columns =
        isSparse
            ? IntStream.of(requireNonNull(row.columns()))
                .map(column -> Arrays.binarySearch(kept, column))
                .filter(place -> place >= 0)
                .toArray()
            : null;
    double[] slots = buffer.columns(row);
    var values = new double[columns == null ? kept.length : columns.length];
    for (int i = 0; i < values.length; i++) {
      values[i] = slots[kept[columns == null ? i : columns[i]]];
    }
    return row.withValues(values, columns);
  }

  private List<Example> read(ShardedTable.Slice slice) {
    var layout = new FeatureLayout(features, label);
    var hashes = new RowHashes(features);
    var rows = new LabelledRows(slice.table(), layout.newRow(null), label);
    RowLosses losses =
        lossColumn == null ? null : new RowLosses(slice.table(), lossColumn, features);
    var examples = new ArrayList<Example>();
    new ParallelRows<List<Example>>(
            ArrayList::new,
            () -> {
              FeatureRow buffer = layout.newRow(null);
              return (batch, found) -> {
                long index = slice.firstRow() + batch.firstRow();
                for (TableRow cells : batch.rows()) {
                  if (rows.read(cells, buffer)) {
                    found.add(example(cells, index, hashes.copy(buffer), buffer.weight(), losses));
                  }
                  index++;
                }
              };
            },
            0)
        .run(
            slice.table(),
            found -> {
              examples.addAll(found);
              return true;
            });
    return examples;
  }

  private Example example(
      TableRow cells, long index, RowHashes.Row row, double weight, @Nullable RowLosses losses) {
    Example example = placement.place(cells, index, row, weight);
    return losses == null ? example : example.withLoss(losses.of(cells, example.positive()));
  }
}
