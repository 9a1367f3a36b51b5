package io.leafcast.enrich.internal.state;

import java.util.Arrays;
import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Hands over a log's labels in the order of their timestamps, as they come due. It reads a little
 * ahead in each partition, so a label that is stamped in the future holds no other back. Only the
 * offsets of the first labels that are not yet due are stored, so a restart may hand a later one
 * over again.
 */
public final class LabelCursor {
  private static final String POSITIONS = "positions";
  private static final int READ_AHEAD = 1000;

  /** The work between two saves must fit well within a transaction. */
  private static final int MOST_IN_A_CALL = 10_000;

  /** Takes each label. It is late if events that it should have counted for have gone by. */
  public interface Receiver {
    void take(LabelUpdate label, boolean isLate);
  }

  private final StateSpace space;
  private final LabelLog log;
  private final Queue<LabelLog.Entry> waiting =
      new PriorityQueue<>(
          Comparator.<LabelLog.Entry>comparingLong(entry -> entry.label().time())
              .thenComparingInt(LabelLog.Entry::partition)
              .thenComparingLong(LabelLog.Entry::offset));
  private long[] next;
  private int[] held;
  private long served = Long.MIN_VALUE;
  private int work;

  /** The last end offsets, and how many in a row have lain before its own. */
  private long[] lastEnds = {};

  private int shortEnds;

  /** {@code start} gives the offsets for a space that has none yet. */
  public LabelCursor(StateSpace space, LabelLog log, Supplier<long[]> start) {
    this.space = space;
    this.log = log;
    next = stored(space);
    if (next.length == 0) {
      next = start.get();
      space.putLongs(POSITIONS, next);
    }
    held = new int[next.length];
  }

  static long[] stored(StateSpace space) {
    return space.longs(POSITIONS);
  }

  /** Makes a cursor that is not open yet start no later than these offsets. */
  static void rewind(StateSpace space, long[] offsets) {
    long[] own = stored(space);
    if (offsets.length > 0) {
      long[] other = own.length == 0 ? offsets : own;
      space.putLongs(
          POSITIONS,
          IntStream.range(0, Math.min(offsets.length, other.length))
              .mapToLong(i -> Math.min(offsets[i], other[i]))
              .toArray());
    }
  }

  /**
   * Hands over the labels that count for an event at this place in the order. Returns false if more
   * of them must wait until after a {@link #save}.
   */
  public boolean catchUp(long order, Receiver receiver) {
    long[] ends = log.ends();
    restartIfShortened(ends, receiver);
    while (work < MOST_IN_A_CALL) {
      if (!readAhead(ends)) {
        LabelLog.Entry due = waiting.peek();
        if (due == null || due.label().time() + LabelLog.LAG > order) {
          served = order;
          return true;
        }
        waiting.remove();
        held[due.partition()]--;
        work++;
        receiver.take(due.label(), due.label().time() + LabelLog.LAG <= served);
      }
    }
    return false;
  }

  public void save() {
    if (work > 0) {
      long[] first = next.clone();
      waiting.forEach(
          entry -> first[entry.partition()] = Math.min(first[entry.partition()], entry.offset()));
      space.putLongs(POSITIONS, first);
      work = 0;
    }
  }

  /**
   * A log that ends before its position was made anew. The first two ends that say so may be older
   * than its own reading.
   */
  private void restartIfShortened(long[] ends, Receiver receiver) {
    if (ends == lastEnds) {
      return;
    }
    lastEnds = ends;
    boolean isShort =
        IntStream.range(0, next.length)
            .anyMatch(
                partition -> next[partition] > (partition < ends.length ? ends[partition] : 0));
    shortEnds = isShort ? shortEnds + 1 : 0;
    if (shortEnds > 2) {
      waiting.clear();
      next = new long[ends.length];
      held = new int[ends.length];
      work++;
      receiver.take(LabelUpdate.lost(0), false);
    }
  }

  /** Returns whether it has read anything. */
  private boolean readAhead(long[] ends) {
    if (ends.length > next.length) {
      next = Arrays.copyOf(next, ends.length);
      held = Arrays.copyOf(held, ends.length);
    }
    for (int partition = 0; partition < ends.length; partition++) {
      if (next[partition] < ends[partition] && held[partition] < READ_AHEAD) {
        LabelLog.Batch batch = log.read(partition, next[partition]);
        waiting.addAll(batch.entries());
        held[partition] += batch.entries().size();
        work +=
            1
                + (int)
                    Math.min(
                        READ_AHEAD,
                        Math.max(0, batch.next() - next[partition] - batch.entries().size()));
        next[partition] = batch.next();
        shortEnds = 0;
        return true;
      }
    }
    return false;
  }
}
