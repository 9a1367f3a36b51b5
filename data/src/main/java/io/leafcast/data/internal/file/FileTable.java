package io.leafcast.data.internal.file;

import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import java.util.List;
import java.util.function.Supplier;

/** A table of a file or of records, once its reader has found the columns. */
public record FileTable(
    String name,
    String format,
    Shape shape,
    List<String> columns,
    long expectedRows,
    Supplier<Cursor> passes)
    implements Table {
  @Override
  public Cursor rows() {
    return passes.get();
  }
}
