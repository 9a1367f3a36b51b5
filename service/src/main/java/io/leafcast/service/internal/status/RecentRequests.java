package io.leafcast.service.internal.status;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;

/**
 * The statuses and times of a server's answers in the last five minutes. Any thread may call it.
 */
public final class RecentRequests {
  public static final Duration SPAN = Duration.ofMinutes(5);

  private static final int SLOTS = 30;

  /** Each bucket of times ends this many times later than the one before, from 1 µs to 2 min. */
  private static final double GROWTH = 1.1;

  private static final int BUCKETS = 196;

  /**
   * The times are rounded up by at most a tenth, and are NaN where nothing was timed.
   *
   * @param refused the answers with a status from 400 to 499
   * @param failed those with 500 or more
   */
  public record Summary(
      long answered, long refused, long failed, double medianMillis, double p99Millis) {}

  private static final class Slot {
    final long number;
    final long[] byHundredOfStatus = new long[6];
    final long[] byTime = new long[BUCKETS];

    Slot(long number) {
      this.number = number;
    }
  }

  private final LongSupplier nanoTime;
  private final Deque<Slot> slots = new ArrayDeque<>();

  public RecentRequests(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
  }

  public synchronized void count(int status) {
    current().byHundredOfStatus[status / 100]++;
  }

  public synchronized void time(long nanos) {
    double bucket = Math.ceil(Math.log(Math.max(1, nanos / 1e3)) / Math.log(GROWTH));
    current().byTime[(int) Math.min(BUCKETS - 1, bucket)]++;
  }

  public synchronized Summary summary() {
    var all = new Slot(current().number);
    for (Slot slot : slots) {
      Arrays.setAll(
          all.byHundredOfStatus, i -> all.byHundredOfStatus[i] + slot.byHundredOfStatus[i]);
      Arrays.setAll(all.byTime, i -> all.byTime[i] + slot.byTime[i]);
    }
    long[] counts = all.byHundredOfStatus;
    return new Summary(
        counts[2], counts[4], counts[5], millisAt(0.5, all.byTime), millisAt(0.99, all.byTime));
  }

  private Slot current() {
    long number = Math.floorDiv(nanoTime.getAsLong(), SPAN.toNanos() / SLOTS);
    if (slots.isEmpty() || slots.getLast().number != number) {
      slots.removeIf(slot -> slot.number <= number - SLOTS);
      slots.add(new Slot(number));
    }
    return slots.getLast();
  }

  private static double millisAt(double quantile, long[] byTime) {
    double rank = Math.max(1, quantile * LongStream.of(byTime).sum());
    long below = 0;
    for (int bucket = 0; bucket < BUCKETS; bucket++) {
      below += byTime[bucket];
      if (below >= rank) {
        return Math.pow(GROWTH, bucket) / 1e3;
      }
    }
    return Double.NaN;
  }
}
