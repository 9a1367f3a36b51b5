package io.leafcast.data.internal.table;

import java.util.function.LongPredicate;

/**
 * A view of a table's first {@code limit} rows that keeps those whose index, from 0, passes the
 * predicate.
 */
public record RowSubset(Table all, LongPredicate wanted, long limit) implements ForwardingTable {
  @Override
  public Cursor rows() {
    Cursor rows = all.rows();
    return rows.filter(limit, row -> wanted.test(rows.count() - 1));
  }
}
