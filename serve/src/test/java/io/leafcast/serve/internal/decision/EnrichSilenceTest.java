package io.leafcast.serve.internal.decision;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Test;

class EnrichSilenceTest {
  /** The clock wraps during each test, as {@link System#nanoTime} may. */
  private final AtomicLong clock = new AtomicLong(Long.MAX_VALUE - 1_000_000_000);

  private final EnrichSilence silence = new EnrichSilence(clock::get);

  @Test
  void anEnrichWithNothingToDoIsNotSilent() {
    after(3_600_000);

    assertThat(silence.isTooLong()).isFalse();
  }

  @Test
  void itCountsFromTheFirstRequestThatMissedItsHistoryAndEndsWithAnyRecord() {
    silence.missed(after(500));
    silence.missed(after(1500));

    after(500);
    assertThat(silence.isTooLong()).isFalse();
    after(1);
    assertThat(silence.isTooLong()).isTrue();
    silence.recordCame();
    assertThat(silence.isTooLong()).isFalse();
    silence.missed(after(1));
    after(2001);
    assertThat(silence.isTooLong()).isTrue();
  }

  @Test
  void anEnrichThatWroteWhileTheRequestWaitedIsOnlyBehind() {
    long start = after(500);
    after(100);
    silence.recordCame();
    silence.missed(start);

    after(10_000);

    assertThat(silence.isTooLong()).isFalse();
  }

  private long after(long millis) {
    return clock.addAndGet(Duration.ofMillis(millis).toNanos());
  }
}
