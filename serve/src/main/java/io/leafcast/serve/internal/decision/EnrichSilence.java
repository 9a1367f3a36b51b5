package io.leafcast.serve.internal.decision;

import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * How long a logged event has waited with no enriched record at all. That tells of a killed enrich
 * sooner than its group does. Any thread may call it.
 */
final class EnrichSilence {
  private static final Duration LONGEST = Duration.ofSeconds(2);

  private final LongSupplier nanoTime;
  private volatile long recordAt;

  /** When the first request began that missed its history after the last record. */
  private volatile long missedAt;

  EnrichSilence(LongSupplier nanoTime) {
    this.nanoTime = nanoTime;
    recordAt = nanoTime.getAsLong();
    missedAt = recordAt;
  }

  void recordCame() {
    recordAt = nanoTime.getAsLong();
  }

  /** Notes a request whose event was logged, but whose history did not come in time. */
  void missed(long startNanos) {
    if (startNanos - recordAt > 0 && missedAt - recordAt <= 0) {
      missedAt = startNanos;
    }
  }

  boolean isTooLong() {
    return missedAt - recordAt > 0 && nanoTime.getAsLong() - missedAt > LONGEST.toNanos();
  }
}
