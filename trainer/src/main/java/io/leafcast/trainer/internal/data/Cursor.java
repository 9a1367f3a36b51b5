package io.leafcast.trainer.internal.data;

/** One pass over a table's rows. */
public interface Cursor extends AutoCloseable {
  /**
   * Moves to the next row, if there is one.
   *
   * @throws LeafcastException if the row cannot be read
   */
  boolean next();

  /** The cell's text without padding; empty where the cell is blank. */
  String cell(int column);

  /** The row's place for a message, such as "clicks.csv line 212". */
  String where();

  @Override
  void close();
}
