package io.leafcast.trainer.internal.backtest;

import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.ForwardingTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** A table whose rows are read once and then kept, unless they would fill a quarter of the heap. */
final class KeptRows implements ForwardingTable {
  /** About what the heap needs for each unit of a row's size. */
  private static final int BYTES = 16;

  private final Table all;
  private final List<TableRow> rows = new ArrayList<>();

  private KeptRows(Table all) {
    this.all = all;
  }

  static Table of(Table table) {
    var kept = new KeptRows(table);
    long room = Runtime.getRuntime().maxMemory() / 4 / BYTES;
    try (Cursor cursor = table.rows()) {
      while (room > 0 && cursor.next()) {
        kept.rows.add(cursor.row());
        room -= cursor.row().size();
      }
    }
    return room > 0 ? kept : table;
  }

  @Override
  public Table all() {
    return all;
  }

  @Override
  public Cursor rows() {
    Iterator<TableRow> each = rows.iterator();
    return new Cursor(() -> each.hasNext() ? each.next() : null, () -> {});
  }
}
