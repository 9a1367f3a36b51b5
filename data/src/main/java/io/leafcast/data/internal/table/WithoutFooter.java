package io.leafcast.data.internal.table;

import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A file of text or a sheet without the totals and notes at its end, which have a cell for each
 * column and so pass for rows. {@link Footer} tells them from rows.
 */
public final class WithoutFooter implements ForwardingTable {
  private static final int LONGEST_FOOTER = 20;

  private final Table all;
  private volatile @Nullable Integer footerRows;

  public WithoutFooter(Table all) {
    this.all = all;
  }

  /** Says how many such rows a whole pass over the table has left out, if any. */
  public static Optional<String> leftOut(Table table) {
    int rows = table.files().stream().mapToInt(Table::footerRows).sum();
    return Optional.of(
            "%s of totals or notes at the end of %s %s left out"
                .formatted(UserText.count(rows, "row"), table.name(), rows == 1 ? "is" : "are"))
        .filter(said -> rows > 0);
  }

  @Override
  public Table all() {
    return all;
  }

  @Override
  public boolean mayHaveCommasInNumbers() {
    return all.mayHaveCommasInNumbers();
  }

  @Override
  public List<Table> files() {
    return List.of(this);
  }

  @Override
  public int footerRows() {
    return Objects.requireNonNullElse(footerRows, 0);
  }

  @Override
  public Cursor rows() {
    Cursor file = all.rows();
    return new Cursor(new ReadAhead(file), file::close);
  }

  /** Holds back each row that looks like part of a footer, until it is known what follows it. */
  private final class ReadAhead implements Cursor.Source {
    private final Cursor file;
    private final int width = all.columns().size();
    private final Deque<TableRow> held = new ArrayDeque<>();

    /** Whether the last of the held rows is no part of a footer, so that none of them is. */
    private boolean endsWithARow;

    private boolean ended;
    private @Nullable LeafcastException failure;

    ReadAhead(Cursor file) {
      this.file = file;
    }

    @Override
    public @Nullable TableRow nextRow() {
      while (!ended && (held.isEmpty() || (!endsWithARow && held.size() <= LONGEST_FOOTER))) {
        readOne();
      }
      if (held.isEmpty() && failure != null) {
        throw failure;
      }
      return held.poll();
    }

    private void readOne() {
      try {
        ended = !file.next();
      } catch (LeafcastException unreadable) {
        ended = true;
        failure = unreadable;
        return;
      }
      if (!ended) {
        held.add(file.row());
        endsWithARow = !Footer.mayHold(file.row(), width);
        return;
      }
      if (footerRows == null) {
        footerRows = Footer.length(all, file.count() - held.size(), List.copyOf(held));
      }
      IntStream.range(0, footerRows()).forEach(row -> held.pollLast());
    }
  }
}
