package io.leafcast.trainer.internal.inference;

import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.math.Hashes;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Hashes some of a row's cells, so that rows which agree in them have one key. The cells are summed
 * into a bounded number of parts, which in a narrow table are just its columns.
 *
 * @param partOfColumn by the table's column, its part, or -1 if it is no part of the key
 * @param numbers the parts that hold a number or a time
 */
public record RowKey(int[] partOfColumn, int parts, BitSet numbers) implements Serializable {
  private static final int MOST_PARTS = 64;

  public static RowKey of(List<Input> inputs) {
    int width = inputs.stream().flatMapToInt(each -> IntStream.of(each.cells())).max().orElse(-1);
    var partOfColumn = new int[width + 1];
    Arrays.fill(partOfColumn, -1);
    var numbers = new BitSet();
    int count = 0;
    for (Input input : inputs) {
      for (int column : IntStream.of(input.cells()).filter(cell -> cell >= 0).toArray()) {
        partOfColumn[column] = count++ % MOST_PARTS;
        if (input.column() instanceof Column.Numeric || input.column() instanceof Column.Time) {
          numbers.set(partOfColumn[column]);
        }
      }
    }
    return new RowKey(partOfColumn, Math.min(count, MOST_PARTS), numbers);
  }

  public long of(TableRow row) {
    return of(parts(row));
  }

  static long of(long[] parts) {
    long key = 0;
    for (long part : parts) {
      key += part;
    }
    return key;
  }

  long[] parts(TableRow row) {
    var sums = new long[parts];
    int[] present = row.present();
    for (int i = 0; i < (present == null ? partOfColumn : present).length; i++) {
      int column = present == null ? i : present[i];
      if (column < partOfColumn.length && partOfColumn[column] >= 0) {
        sums[partOfColumn[column]] += Hashes.mix(column + Hashes.of(row.cell(column)));
      }
    }
    return sums;
  }
}
