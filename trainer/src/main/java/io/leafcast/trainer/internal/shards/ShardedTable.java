package io.leafcast.trainer.internal.shards;

import io.leafcast.data.internal.table.Table;

/**
 * A table that is divided into slices, which may be read in different JVMs.
 *
 * @param schema gives the name and the columns; its rows are never asked for
 */
public record ShardedTable(Table schema, Shards<Slice> slices) {
  /** Some rows, and the index of the first of them in the whole table. */
  public record Slice(Table table, long firstRow) {}

  public static ShardedTable of(Table table) {
    return new ShardedTable(table, Shards.of(new Slice(table, 0)));
  }
}
