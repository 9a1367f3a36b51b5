package io.leafcast.data.internal.table;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** One pass over a table's rows. */
public final class Cursor implements AutoCloseable {
  private final Source source;
  private final Runnable closing;
  private @Nullable TableRow row;
  private long count;

  /** Gives a pass its rows. */
  public interface Source {
    /**
     * Returns the next row, or null at the end.
     *
     * @throws LeafcastException if the row cannot be read
     */
    @Nullable TableRow nextRow();
  }

  public Cursor(Source source, Runnable closing) {
    this.source = source;
    this.closing = closing;
  }

  /** Moves to the next row, if there is one, and fails if it cannot be read. */
  public boolean next() {
    row = source.nextRow();
    count += row == null ? 0 : 1;
    return row != null;
  }

  /** The current row, which a caller may keep. */
  public TableRow row() {
    return requireNonNull(row, "the cursor is on no row");
  }

  /** The count of rows so far, the current one included. */
  public long count() {
    return count;
  }

  /** Reads to the end, and returns the count of all rows. */
  public long skipAll() {
    boolean more = true;
    while (more) {
      more = next();
    }
    return count;
  }

  /** Continues this pass with the rows that a function makes of its own. */
  public Cursor map(UnaryOperator<TableRow> change) {
    return new Cursor(() -> next() ? change.apply(row()) : null, closing);
  }

  /** Continues this pass with those of its first {@code limit} rows that are wanted. */
  public Cursor filter(long limit, Predicate<TableRow> wanted) {
    return new Cursor(
        () -> {
          while (count < limit && next()) {
            if (wanted.test(row())) {
              return row;
            }
          }
          return null;
        },
        closing);
  }

  @Override
  public void close() {
    closing.run();
  }
}
