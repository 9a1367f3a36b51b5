package io.leafcast.data.internal.table;

import io.leafcast.LeafcastException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Works on a table's rows with every core, and keeps their order. The calling thread reads batches
 * of rows and takes their results in turn, and other threads do the work. The batches do not depend
 * on the count of cores, so neither does a sum of their results.
 *
 * @param <R> the result of one batch
 */
public final class ParallelRows<R> {
  private static final int MOST_ROWS = 512;

  /** A batch ends at this {@link TableRow#size}, which bounds the memory for rows of any width. */
  private static final int LARGEST_BATCH = 1 << 18;

  private final Supplier<R> newResult;
  private final ThreadLocal<BiConsumer<Batch, R>> workers;
  private final int sizeOfAResult;

  /** Rows, of which the first has that index in its table. */
  public record Batch(List<TableRow> rows, long firstRow) {}

  /** A batch's result, which ends before the row that failed, if one did. */
  private record Outcome<R>(R result, @Nullable LeafcastException failure) {}

  /**
   * Prepares the work.
   *
   * @param newWorker makes each thread's own worker, which adds a batch's rows to a result
   * @param sizeOfAResult about how many bytes a row adds to a result, besides its own cells
   */
  public ParallelRows(
      Supplier<R> newResult, Supplier<BiConsumer<Batch, R>> newWorker, int sizeOfAResult) {
    this.newResult = newResult;
    this.sizeOfAResult = sizeOfAResult;
    workers = ThreadLocal.withInitial(newWorker);
  }

  /**
   * Gives each batch's result to {@code inOrder}, for as long as that returns true. A row that
   * cannot be read or worked on fails only after the results of all earlier rows.
   *
   * @return whether all results were taken
   */
  public boolean run(Table table, Predicate<R> inOrder) {
    int threads = Runtime.getRuntime().availableProcessors();
    ExecutorService pool = Executors.newFixedThreadPool(threads, ParallelRows::newThread);
    var started = new ArrayDeque<CompletableFuture<Outcome<R>>>();
    try (Cursor rows = table.rows()) {
      for (boolean more = true; more; ) {
        var batch = new Batch(new ArrayList<>(), rows.count());
        LeafcastException unreadable = null;
        try {
          more = fill(batch.rows(), rows);
        } catch (LeafcastException failure) {
          unreadable = failure;
          more = false;
        }

        LeafcastException after = unreadable;
        started.add(CompletableFuture.supplyAsync(() -> work(batch, after), pool));
        while (started.size() > (more ? 2 * threads : 0)) {
          if (!take(started.remove(), inOrder)) {
            return false;
          }
        }
      }
      return true;
    } finally {
      pool.shutdownNow();
    }
  }

  /** Returns whether more rows may follow. */
  private boolean fill(List<TableRow> batch, Cursor rows) {
    for (long size = 0; batch.size() < MOST_ROWS && size < LARGEST_BATCH; ) {
      if (!rows.next()) {
        return false;
      }
      TableRow row = rows.row();
      batch.add(row);
      size += (long) row.size() + sizeOfAResult;
    }
    return true;
  }

  private Outcome<R> work(Batch batch, @Nullable LeafcastException after) {
    R result = newResult.get();
    try {
      workers.get().accept(batch, result);
      return new Outcome<>(result, after);
    } catch (LeafcastException failure) {
      return new Outcome<>(result, failure);
    }
  }

  private boolean take(CompletableFuture<Outcome<R>> next, Predicate<R> inOrder) {
    Outcome<R> outcome;
    try {
      outcome = next.join();
    } catch (CompletionException wrapped) {
      if (wrapped.getCause() instanceof Error error) {
        throw error;
      }
      throw wrapped.getCause() instanceof RuntimeException cause ? cause : wrapped;
    }
    boolean goesOn = inOrder.test(outcome.result());
    if (goesOn && outcome.failure() != null) {
      throw outcome.failure();
    }
    return goesOn;
  }

  public static Thread newThread(Runnable work) {
    var thread = new Thread(work, "leafcast-rows");
    thread.setDaemon(true);
    return thread;
  }
}
