package io.leafcast.service.flink.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.kafka.internal.topics.Topics;
import java.time.Duration;
import java.util.Map;
import org.apache.flink.runtime.execution.SuppressRestartsException;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class ScoreTransactionsTest implements ScoreTransactions.Input {
  private static final TopicPartition FIRST = new TopicPartition("a.events", 0);
  private static final TopicPartition THIRD = new TopicPartition("a.events", 2);
  private static final ProducerRecord<byte[], byte[]> SCORE =
      new ProducerRecord<>("a.scores", 0, null, new byte[] {1});

  private final MockProducer<byte[], byte[]> producer =
      new MockProducer<>(true, null, new ByteArraySerializer(), new ByteArraySerializer());
  private final ScoreTransactions transactions =
      new ScoreTransactions(
          new ScoreTransactions.Settings(
              "app", Topics.named("a"), "id", "owner", Duration.ofSeconds(1), Map.of()),
          producer,
          this);
  private boolean isLost;
  private boolean isMadeAnew;
  private boolean wasReleasedAfterTheProducer;

  @Override
  public Map<TopicPartition, Long> takeOver(Runnable fence) {
    fence.run();
    return Map.of(FIRST, 5L);
  }

  @BeforeEach
  void takeOver() throws InterruptedException {
    transactions.takeOver();
  }

  @Override
  @SuppressWarnings("removal") // Otherwise only a consumer in a group can make one.
  public ConsumerGroupMetadata proof() {
    if (isLost) {
      throw new KafkaException("the lease is lost");
    }
    return new ConsumerGroupMetadata("app");
  }

  @Override
  public void requireSameTopic() {
    if (isMadeAnew) {
      throw new KafkaException("made anew");
    }
  }

  @Override
  public void close() {
    wasReleasedAfterTheProducer |= producer.closed();
  }

  @Test
  void eventsBelowTheCommittedOffsetsArePassedOver() {
    assertThat(transactions.isScored(0, 4)).isTrue();
    assertThat(transactions.isScored(0, 5)).isFalse();
    assertThat(transactions.isScored(2, 0)).isFalse();
  }

  @Test
  void outputAndTheOffsetsThatMovedAreCommittedTogetherAndOnce() {
    transactions.advance(2, 8);
    transactions.send(2, SCORE);
    assertThat(producer.history()).isEmpty();
    transactions.commit();
    transactions.commit();

    assertThat(producer.commitCount()).isEqualTo(1);
    assertThat(producer.history()).containsExactly(SCORE);
    assertThat(producer.consumerGroupOffsetsHistory())
        .containsExactly(Map.of("app", Map.of(THIRD, new OffsetAndMetadata(8))));
  }

  @Test
  void outputAloneCommitsTheOldOffsetSoThatTheBrokersCheckTheLease() {
    transactions.send(0, SCORE);
    transactions.commit();

    assertThat(producer.consumerGroupOffsetsHistory())
        .containsExactly(Map.of("app", Map.of(FIRST, new OffsetAndMetadata(5))));
  }

  @Test
  void aLostLeaseFailsEvenAnEmptyCommitAndLetsNothingOut() {
    isLost = true;
    assertThatThrownBy(transactions::commit).hasMessage("the lease is lost");
    transactions.send(0, SCORE);
    assertThatThrownBy(transactions::commit).hasMessage("the lease is lost");
    assertThat(producer.history()).isEmpty();
  }

  @Test
  void noOffsetIsCommittedToATopicThatWasMadeAnew() {
    transactions.advance(0, 8);
    isMadeAnew = true;

    assertThatThrownBy(transactions::commit).hasMessage("made anew");
    assertThat(producer.commitCount()).isZero();
  }

  @Test
  void aSourceThatGoesBackEndsTheJob() {
    transactions.requireInOrder(2, 7);
    transactions.requireInOrder(0, 3);

    assertThatThrownBy(() -> transactions.requireInOrder(2, 7))
        .isInstanceOf(SuppressRestartsException.class)
        .cause()
        .hasMessageStartingWith("partition 2 of a.events no longer has the records");
  }

  @Test
  void theLeaseIsKeptUntilTheProducerHasClosedAndAnInterruptSurvives() {
    Thread.currentThread().interrupt();
    transactions.close();

    assertThat(Thread.interrupted()).isTrue();
    assertThat(wasReleasedAfterTheProducer).isTrue();
  }
}
