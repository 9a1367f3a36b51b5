package io.leafcast.trainer.internal.shards;

import io.leafcast.data.internal.table.Table;

/**
 * A table in slices.
 *
 * @param heading gives the name and the columns; its rows are never asked for
 */
public record ShardedTable(Table heading, Shards<Slice> slices) {
  /** Some rows, and the index that the first has in the whole. */
  public record Slice(Table table, long firstRow) {}

  public static ShardedTable of(Table table) {
    return new ShardedTable(table, Shards.of(new Slice(table, 0)));
  }
}
