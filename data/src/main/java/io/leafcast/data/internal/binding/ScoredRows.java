package io.leafcast.data.internal.binding;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.BlockScorer;
import io.leafcast.model.internal.kernel.RowScorer;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Scores rows in order on one thread, reading a block ahead. A row that cannot be read fails only
 * after all earlier rows have been returned.
 *
 * @param <T> what the caller keeps of each row
 */
public final class ScoredRows<T> {
  private final RowBinding binding;
  private final ColumnHealth health;
  private final BiFunction<TableRow, FeatureRow, T> keep;
  private final BlockScorer scorer;
  private final FeatureRow[] rows;
  private final double[][] slots;
  private final List<T> kept = new ArrayList<>();
  private Cursor.Source source = () -> null;
  private int index;
  private long sharedNanos;
  private boolean ended;
  private @Nullable LeafcastException failure;

  ScoredRows(ScoredTable table, ColumnHealth health, BiFunction<TableRow, FeatureRow, T> keep) {
    this.health = health;
    this.keep = keep;
    binding = table.binding;
    scorer = table.model.newBlockScorer();
    rows = Stream.generate(table.buffers).limit(scorer.capacity()).toArray(FeatureRow[]::new);
    slots = Stream.of(rows).map(FeatureRow::slots).toArray(double[][]::new);
  }

  /** Starts on the rows that a cursor has left. */
  public void start(Cursor cursor) {
    startOn(() -> cursor.next() ? cursor.row() : null);
  }

  /** Starts on a batch of rows. */
  public void start(List<TableRow> batch) {
    Iterator<TableRow> each = batch.iterator();
    startOn(() -> each.hasNext() ? each.next() : null);
  }

  public boolean next() {
    if (++index >= kept.size()) {
      readBlock();
    }
    if (kept.isEmpty() && failure != null) {
      throw failure;
    }
    return !kept.isEmpty();
  }

  public FeatureRow row() {
    return rows[index];
  }

  public T kept() {
    return kept.get(index);
  }

  /** The row's share of the time that its block took. */
  public long sharedNanos() {
    return sharedNanos;
  }

  /** Scores the row. */
  public RowScorer scored() {
    return scorer.scored(index, rows[index]);
  }

  private void startOn(Cursor.Source next) {
    source = next;
    kept.clear();
    ended = false;
    failure = null;
  }

  private void readBlock() {
    index = 0;
    kept.clear();
    try {
      while (!ended && kept.size() < rows.length) {
        TableRow cells = source.nextRow();
        ended = cells == null;
        if (cells != null) {
          FeatureRow row = binding.read(cells, rows[kept.size()]);
          health.add(row);
          kept.add(keep.apply(cells, row));
        }
      }
    } catch (LeafcastException unreadable) {
      ended = true;
      failure = unreadable;
    }
    long start = System.nanoTime();
    scorer.walk(slots, kept.size());
    sharedNanos = (System.nanoTime() - start) / Math.max(1, kept.size());
  }
}
