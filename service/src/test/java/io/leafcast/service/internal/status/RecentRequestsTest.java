package io.leafcast.service.internal.status;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class RecentRequestsTest {
  private final AtomicLong clock = new AtomicLong(-7);
  private final RecentRequests recent = new RecentRequests(clock::get);

  @Test
  void percentilesAreWithinATenthAboveTheTrueOnes() {
    LongStream.rangeClosed(1, 1000).forEach(millis -> recent.time(1_000_000 * millis));

    assertThat(recent.summary().medianMillis()).isBetween(500.0, 550.0);
    assertThat(recent.summary().p99Millis()).isBetween(990.0, 1089.0);
  }

  @Test
  void answersOlderThanFiveMinutesAreForgotten() {
    recent.count(503);
    recent.time(Long.MAX_VALUE);
    clock.addAndGet(Duration.ofMinutes(4).toNanos());
    IntStream.of(200, 200, 413).forEach(recent::count);
    assertThat(recent.summary().failed()).isOne();

    clock.addAndGet(Duration.ofMinutes(1).toNanos());

    assertThat(recent.summary())
        .isEqualTo(new RecentRequests.Summary(2, 1, 0, Double.NaN, Double.NaN));
  }
}
