package io.leafcast.enrich.internal.state;

import io.leafcast.history.internal.windows.Observation;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Names that are each looked at again once a clock has moved on by some time. */
final class ExpiryQueue {
  private static final int SWEPT_AT_ONCE = 500;
  private static final int CHUNK_BYTES = 256 << 10;

  private record Due(long since, String name) {}

  private final StoredQueue<Due> queue;
  private final AvroOutput pending = new AvroOutput();
  private int unswept;

  ExpiryQueue(StateSpace space) {
    queue = new StoredQueue<>(space, in -> new Due(in.readLong(), in.readString()));
  }

  void add(long now, String name) {
    pending.writeLong(now == Observation.NO_TIME ? 0 : now).writeString(name);
    unswept++;
    if (pending.size() >= CHUNK_BYTES) {
      queuePending();
    }
  }

  /**
   * Looks at more names than were added since the last time, so that it keeps up. A clock that has
   * gone back counts as having moved.
   *
   * @param expires deletes what a name stands for and returns true, or returns false to be asked
   *     again
   */
  void sweep(long now, long interval, Predicate<String> expires) {
    for (int left = SWEPT_AT_ONCE + 2 * unswept; left > 0 && now != Observation.NO_TIME; left--) {
      Due next = queue.peek();
      if (next == null || Math.abs(now - next.since()) <= interval) {
        break;
      }
      queue.remove();
      if (!expires.test(next.name())) {
        add(now, next.name());
      }
    }
    unswept = 0;
    save();
  }

  /** Takes up to so many names, whatever their times, and returns whether none is left. */
  boolean drain(int most, Consumer<String> names) {
    queuePending();
    int left = most;
    for (Due next = queue.peek(); next != null && left-- > 0; next = queue.peek()) {
      queue.remove();
      names.accept(next.name());
    }
    save();
    return queue.peek() == null;
  }

  boolean isEmpty() {
    return pending.size() == 0 && queue.peek() == null;
  }

  void save() {
    queuePending();
    queue.save();
  }

  private void queuePending() {
    queue.add(pending.toByteArray());
    pending.reset();
  }
}
