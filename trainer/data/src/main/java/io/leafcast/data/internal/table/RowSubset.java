package io.leafcast.data.internal.table;

import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A view of a table's first {@code limit} rows that keeps those whose index, from 0, passes the
 * predicate.
 */
public record RowSubset(Table all, LongPredicate wanted, long limit) implements Table {
  @Override
  public String name() {
    return all.name();
  }

  @Override
  public String format() {
    return all.format();
  }

  @Override
  public Shape shape() {
    return all.shape();
  }

  @Override
  public List<String> columns() {
    return all.columns();
  }

  @Override
  public Set<String> partitionKeys() {
    return all.partitionKeys();
  }

  @Override
  public Cursor rows() {
    Cursor rows = all.rows();
    return new Cursor() {
      private long index;

      @Override
      public boolean next() {
        while (index < limit && rows.next()) {
          if (wanted.test(index++)) {
            return true;
          }
        }
        return false;
      }

      @Override
      public String cell(int column) {
        return rows.cell(column);
      }

      @Override
      public double binary(int column) {
        return rows.binary(column);
      }

      @Override
      public int @Nullable [] present() {
        return rows.present();
      }

      @Override
      public String where() {
        return rows.where();
      }

      @Override
      public void close() {
        rows.close();
      }
    };
  }
}
