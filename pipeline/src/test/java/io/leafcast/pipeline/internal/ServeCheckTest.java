package io.leafcast.pipeline.internal;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.monitor.internal.health.Check;
import io.leafcast.service.internal.status.RecentRequests.Summary;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServeCheckTest {
  @ParameterizedTest
  @CsvSource({
    "true,  0,   0, 0, NaN, GOOD",
    "true,  99,  0, 1, 5,   GOOD",
    "true,  98,  0, 2, 5,   BAD",
    "true,  95,  5, 0, 5,   GOOD",
    "true,  94,  6, 0, 5,   WARNING",
    "true,  99,  0, 0, 150, GOOD",
    "true,  100, 0, 0, 150, WARNING",
    "true,  98,  0, 2, 150, BAD",
    "false, 0,   0, 0, NaN, WARNING",
    "false, 1,   0, 0, 5,   BAD"
  })
  void failuresOutweighSlownessAndAFewRequestsSayNothingOfTheTail(
      boolean isReady, long answered, long refused, long failed, double p99, Check.State state) {
    var recent = new Summary(answered, refused, failed, p99 / 2, p99);

    assertThat(ServeCheck.of(isReady, Optional.empty(), recent).state()).isEqualTo(state);
  }

  @Test
  void aServerThatIsNotReadySaysWhyAndGivesNoTimesThatItLacks() {
    var recent = new Summary(0, 0, 1200, Double.NaN, Double.NaN);

    assertThat(ServeCheck.of(false, Optional.of("no model is live"), recent).text())
        .isEqualTo(
            "Not ready: no model is live. 1,200 requests, 1,200 failed, 0 refused (this process,"
                + " last 5m)");
  }
}
