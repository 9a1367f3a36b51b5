package io.leafcast.data.internal.table;

/** A table that reports how far each pass over its rows has come. */
public record CountedTable(Table all, Listener listener) implements ForwardingTable {
  private static final int ROWS_BETWEEN_REPORTS = 1024;

  /** Hears of a pass on the thread that reads, first with a count of 0. */
  public interface Listener {
    /** {@code expected} is the table's {@link Table#expectedRows}. */
    void counted(long rows, long expected);
  }

  @Override
  public int columnsInFiles() {
    return all.columnsInFiles();
  }

  @Override
  public Cursor rows() {
    long expected = all.expectedRows();
    Cursor rows = all.rows();
    return new Cursor(
        () -> {
          if (rows.count() % ROWS_BETWEEN_REPORTS == 0) {
            listener.counted(rows.count(), expected);
          }
          return rows.next() ? rows.row() : null;
        },
        rows::close);
  }
}
