package io.leafcast.kafka.internal.status;

import java.util.Arrays;
import java.util.concurrent.atomic.LongAdder;
import java.util.stream.Stream;

/** A thread-safe histogram of whole numbers, whose buckets end at the powers of two. */
public final class Histogram {
  private final LongAdder[] counts =
      Stream.generate(LongAdder::new).limit(Long.SIZE).toArray(LongAdder[]::new);
  private final LongAdder sum = new LongAdder();

  public void add(long value) {
    counts[Long.SIZE - Long.numberOfLeadingZeros(Math.max(0, value))].increment();
    sum.add(value);
  }

  /** At index i, the count of numbers below 2 to the power i. */
  public long[] below() {
    long[] below = Stream.of(counts).mapToLong(LongAdder::sum).toArray();
    Arrays.parallelPrefix(below, Long::sum);
    return below;
  }

  public long sum() {
    return sum.sum();
  }
}
