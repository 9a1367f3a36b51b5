package io.leafcast.modeltopic.internal.follow;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.apache.kafka.clients.admin.ProducerState;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HiddenAppendsTest {
  private static final long T = 1_800_000_000_000L;

  private final HiddenAppends hidden = new HiddenAppends();

  private static ProducerState producer(long id, int records, long time) {
    return new ProducerState(id, 0, records - 1, time, OptionalInt.empty(), OptionalLong.empty());
  }

  /** Kafka's lag is 0, and Redpanda's some milliseconds. */
  @ParameterizedTest
  @ValueSource(longs = {0, 12})
  void onlyARecordThatIsNotShownIsWaitedFor(long lag) {
    ProducerState first = producer(1, 3, T + lag);
    for (int look = 0; look < 3; look++) {
      assertThat(hidden.exist(List.of(first), 3, T, T + 100)).isFalse();
    }

    List<ProducerState> both = List.of(first, producer(2, 3, T + 5001 + lag));
    assertThat(hidden.exist(both, 5, T + 5000, T + 5100))
        .as("the last of three, a millisecond later")
        .isTrue();
    assertThat(hidden.exist(both, 5, T + 5000, T + 600_000)).isTrue();
    assertThat(hidden.exist(both, 6, T + 5001, T + 600_100)).isFalse();
    assertThat(hidden.exist(both, 6, T + 5001, T + 600_200)).isFalse();
  }

  @Test
  void aBrokerThatRenewsItsProducersTimesHoldsNothingUp() {
    hidden.exist(List.of(producer(1, 3, T + 9)), 3, T, T + 100);
    hidden.exist(List.of(producer(1, 3, T + 9)), 3, T, T + 200);

    assertThat(hidden.exist(List.of(producer(1, 3, T + 90_000)), 3, T, T + 90_100)).isFalse();
  }

  @Test
  void aRecordBetweenTheDescriptionAndTheReadIsCountedOnce() {
    List<ProducerState> early = List.of(producer(1, 3, T + 9));
    hidden.exist(early, 3, T, T + 100);
    hidden.exist(early, 3, T, T + 200);
    hidden.exist(early, 4, T + 300, T + 300);

    assertThat(hidden.exist(List.of(producer(1, 4, T + 309)), 4, T + 300, T + 400)).isFalse();
  }

  @Test
  void aFollowerThatStartsWhileOneIsHiddenWaitsForAMinuteAtMost() {
    List<ProducerState> producers = List.of(producer(2, 1, T + 5000));

    assertThat(hidden.exist(producers, 3, T, T + 6000)).isTrue();
    assertThat(hidden.exist(producers, 3, T, T + 60_000)).isTrue();
    assertThat(hidden.exist(producers, 3, T, T + 66_000)).isFalse();
  }
}
