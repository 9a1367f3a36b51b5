package io.leafcast.data.internal.shards;

import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import java.io.Serializable;
import java.util.function.ObjLongConsumer;

/**
 * A table that is divided into slices, which may be read in different JVMs.
 *
 * @param schema gives the name and the columns; its rows are never asked for
 */
public record ShardedTable(Table schema, Shards<Slice> slices) {
  /** Some rows, and the index of the first of them in the whole table. */
  public record Slice(Table table, long firstRow) {
    /** The same rows, as another table shows them. */
    public Slice with(Table view) {
      return new Slice(view, firstRow);
    }

    /** Passes on every row with its index in the whole table, and returns their count. */
    public long forEach(ObjLongConsumer<TableRow> each) {
      var index = new long[] {firstRow};
      return table.forEach(row -> each.accept(row, index[0]++));
    }
  }

  /** Adds a row, with its index in the whole table, to what has been found in its slice. */
  public interface RowStep<R> extends Serializable {
    void add(R found, TableRow row, long index);
  }

  public static ShardedTable of(Table table) {
    return new ShardedTable(table, Shards.of(new Slice(table, 0)));
  }

  /** Reads every row once. Each slice starts from an empty result of its own. */
  public <R> R scan(Shards.Step<Slice, R> empty, RowStep<R> step, Shards.Merge<R> merge) {
    return slices.reduce(
        slice -> {
          R found = empty.apply(slice);
          slice.forEach((row, index) -> step.add(found, row, index));
          return found;
        },
        merge);
  }

  /** The one slice of a table that is in this JVM. */
  public Table whole() {
    return slices.reduce(Slice::table, (only, none) -> only);
  }
}
