package io.leafcast.data.internal.shards;

import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import java.io.Serializable;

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
  }

  /** Adds a row, with its index in the whole table, to what has been found in its slice. */
  public interface RowStep<R> extends Serializable {
    void add(R found, Cursor row, long index);
  }

  public static ShardedTable of(Table table) {
    return new ShardedTable(table, Shards.of(new Slice(table, 0)));
  }

  /** Reads every row once. Each slice starts from an empty result of its own. */
  public <R> R scan(Shards.Step<Slice, R> empty, RowStep<R> step, Shards.Merge<R> merge) {
    return slices.reduce(
        slice -> {
          R found = empty.apply(slice);
          try (Cursor row = slice.table().rows()) {
            for (long index = slice.firstRow(); row.next(); index++) {
              step.add(found, row, index);
            }
          }
          return found;
        },
        merge);
  }
}
