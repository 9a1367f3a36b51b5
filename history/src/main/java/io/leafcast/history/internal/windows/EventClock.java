package io.leafcast.history.internal.windows;

import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.Arrays;

/**
 * How far a stream has come by its events' own times, some of which may be wrong. It goes by the
 * median of each block of events, and passes over a time that is more than a year ahead of both
 * that and the real time.
 */
public final class EventClock {
  public static final int BLOCK = 64;

  private static final long YEAR = 365 * Spans.DAY;

  /** The last times, in a ring. */
  private final long[] times = new long[BLOCK];

  private long count;
  private long median = Observation.NO_TIME;
  private long now = Observation.NO_TIME;

  public static EventClock read(AvroInput in) {
    var clock = new EventClock();
    clock.count = in.readLong();
    clock.median = in.readLong();
    clock.now = in.readLong();
    for (int i = 0; i < clock.size(); i++) {
      clock.times[i] = in.readLong() + (i == 0 ? 0 : clock.times[i - 1]);
    }
    return clock;
  }

  public void write(AvroOutput out) {
    out.writeLong(count).writeLong(median).writeLong(now);
    for (int i = 0; i < size(); i++) {
      out.writeLong(times[i] - (i == 0 ? 0 : times[i - 1]));
    }
  }

  /** {@code realTime} is when the event came, by a clock that can be trusted. */
  public void add(long time, long realTime) {
    if (count >= BLOCK && time > Math.max(median, realTime) + YEAR) {
      return;
    }
    times[(int) (count++ % BLOCK)] = time;
    if (count % BLOCK == 0) {
      long next = sorted()[BLOCK / 2];
      now = Math.min(median, next);
      median = next;
    }
  }

  /** The times that it has taken. */
  public long count() {
    return count;
  }

  /**
   * A time that the stream has surely passed. It lags by up to three blocks, and is {@link
   * Observation#NO_TIME} for the first two.
   */
  public long now() {
    return now;
  }

  /**
   * The earliest of the last times that no gap parts from the rest. A gap up to {@code leastGap} is
   * none.
   */
  public long earliest(long leastGap) {
    return outermost(-1, leastGap);
  }

  /** The same for the latest. */
  public long latest(long leastGap) {
    return outermost(1, leastGap);
  }

  private long outermost(int step, long leastGap) {
    long[] sorted = sorted();
    int last = sorted.length - 1;
    long gap = Math.max(leastGap, sorted[last - (last + 2) / 4] - sorted[(last + 2) / 4]);
    int place = last / 2;
    while (place + step >= 0
        && place + step <= last
        && Math.abs(sorted[place + step] - sorted[place]) <= gap) {
      place += step;
    }
    return sorted[place];
  }

  private int size() {
    return (int) Math.min(count, BLOCK);
  }

  private long[] sorted() {
    long[] sorted = Arrays.copyOf(times, size());
    Arrays.sort(sorted);
    return sorted;
  }
}
