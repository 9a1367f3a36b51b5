package io.leafcast.scorer.streams.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.LeafcastException;
import java.util.Map;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InconsistentGroupProtocolException;
import org.junit.jupiter.api.Test;

class CommitGuardTest {
  private static final TopicPartition EVENTS = new TopicPartition("events", 0);

  private final CommitGuard guard = new CommitGuard("app", () -> {}, Map.of(EVENTS, 5L));

  private static Map<TopicPartition, OffsetAndMetadata> at(long offset) {
    return Map.of(EVENTS, new OffsetAndMetadata(offset));
  }

  @Test
  void onlyACommitThatWentThroughBindsLaterOnes() {
    guard.before(at(9));
    guard.before(at(7));
    guard.after(at(7));

    assertThatThrownBy(() -> guard.before(at(6)))
        .isInstanceOf(LeafcastException.class)
        .hasMessageContaining("read up to offset 7");
  }

  @Test
  void aTopicThatWasMadeAnewIsNotBlamedOnALostLog() {
    var replaced = new KafkaException("made anew");
    var ofNewTopic =
        new CommitGuard(
            "app",
            () -> {
              throw replaced;
            },
            Map.of(EVENTS, 5L));

    assertThatThrownBy(() -> ofNewTopic.before(at(1))).isSameAs(replaced);
    assertThatThrownBy(() -> ofNewTopic.before(at(9))).isSameAs(replaced);
  }

  @Test
  void aTakeoverAndACutLogAreNamed() {
    assertThat(guard.explained(new KafkaException(new InconsistentGroupProtocolException(""))))
        .hasMessage("a Flink scorer has taken app over");
    assertThat(
            guard.explained(
                new KafkaException(new LogTruncationException(Map.of(EVENTS, 9L), Map.of()))))
        .isInstanceOf(LeafcastException.class)
        .hasMessageContaining("read up to offset 9");
  }
}
