package io.leafcast.data.internal.open;

import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.ForwardingTable;
import io.leafcast.data.internal.table.ParallelRows;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** A table whose next rows are read on another thread, while a pass works on the last ones. */
public record PrefetchedTable(Table all) implements ForwardingTable {
  private static final int MOST_ROWS = 2048;

  /** A batch ends at this {@link TableRow#size}, which bounds the memory for rows of any width. */
  private static final int LARGEST_BATCH = 1 << 18;

  /** Some rows, which end early at a failure, and are none at the table's end. */
  private record Batch(Deque<TableRow> rows, @Nullable Throwable failure) {}

  @Override
  public Cursor rows() {
    var pass = new Pass(all.rows());
    return new Cursor(pass, pass::close);
  }

  private static final class Pass implements Cursor.Source {
    private final Cursor source;
    private final ExecutorService reader =
        Executors.newSingleThreadExecutor(ParallelRows::newThread);
    private CompletableFuture<Batch> coming;
    private Batch batch = new Batch(new ArrayDeque<>(), null);
    private boolean hasEnded;

    Pass(Cursor source) {
      this.source = source;
      coming = CompletableFuture.supplyAsync(this::read, reader);
    }

    @Override
    public @Nullable TableRow nextRow() {
      if (batch.rows().isEmpty() && batch.failure() == null) {
        batch = coming.join();
        coming = CompletableFuture.supplyAsync(this::read, reader);
      }
      if (batch.rows().isEmpty() && batch.failure() instanceof Error error) {
        throw error;
      }
      if (batch.rows().isEmpty() && batch.failure() instanceof RuntimeException failure) {
        throw failure;
      }
      return batch.rows().poll();
    }

    void close() {
      coming.join();
      reader.shutdown();
      source.close();
    }

    private Batch read() {
      var rows = new ArrayDeque<TableRow>();
      try {
        for (long size = 0; !hasEnded && rows.size() < MOST_ROWS && size < LARGEST_BATCH; ) {
          hasEnded = !source.next();
          if (!hasEnded) {
            rows.add(source.row());
            size += source.row().size();
          }
        }
        return new Batch(rows, null);
      } catch (RuntimeException | Error failure) {
        hasEnded = true;
        return new Batch(rows, failure);
      }
    }
  }
}
