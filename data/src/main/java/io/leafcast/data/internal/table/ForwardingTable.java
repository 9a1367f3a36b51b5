package io.leafcast.data.internal.table;

import java.util.List;
import java.util.Set;

/** A view of another table, which has the same name and shape. */
public interface ForwardingTable extends Table {
  Table all();

  @Override
  default String name() {
    return all().name();
  }

  @Override
  default String format() {
    return all().format();
  }

  @Override
  default Shape shape() {
    return all().shape();
  }

  @Override
  default List<String> columns() {
    return all().columns();
  }

  @Override
  default int columnsInFiles() {
    return all().columnsInFiles();
  }

  @Override
  default long expectedRows() {
    return all().expectedRows();
  }

  @Override
  default List<Table> files() {
    return all().files();
  }

  @Override
  default Set<String> partitionKeys() {
    return all().partitionKeys();
  }
}
