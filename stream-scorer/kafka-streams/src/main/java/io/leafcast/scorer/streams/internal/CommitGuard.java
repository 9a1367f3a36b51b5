package io.leafcast.scorer.streams.internal;

import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.offsets.ShortenedLog;
import io.leafcast.kafka.internal.topics.TopicIdentity;
import io.leafcast.kafka.streams.internal.StreamsInstance;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.InconsistentGroupProtocolException;

/** Keeps Kafka Streams from committing offsets of another topic, or offsets that go backwards. */
final class CommitGuard implements StreamsInstance.CommitCheck {
  private final String group;
  private final Runnable checkTopic;
  private final Map<TopicPartition, Long> committed;

  /** {@code checkTopic} asks the brokers for the events' {@link TopicIdentity}. */
  CommitGuard(String group, Runnable checkTopic, Map<TopicPartition, Long> committed) {
    this.group = group;
    this.checkTopic = checkTopic;
    this.committed = new ConcurrentHashMap<>(committed);
  }

  @Override
  public void before(Map<TopicPartition, OffsetAndMetadata> offsets) {
    checkTopic.run();
    offsets.forEach(
        (partition, next) -> {
          long last = committed.getOrDefault(partition, 0L);
          if (next.offset() < last) {
            throw ShortenedLog.wentBack(group, partition, last);
          }
        });
  }

  @Override
  public void after(Map<TopicPartition, OffsetAndMetadata> offsets) {
    offsets.forEach((partition, next) -> committed.merge(partition, next.offset(), Math::max));
  }

  /** Names a takeover, and makes a failure fatal where a log was cut and has grown anew. */
  Throwable explained(Throwable failure) {
    for (Throwable cause : KafkaFailures.chain(failure)) {
      if (cause instanceof InconsistentGroupProtocolException) {
        return new KafkaException("a Flink scorer has taken " + group + " over");
      }
      if (cause instanceof LogTruncationException cut) {
        checkTopic.run();
        Map.Entry<TopicPartition, Long> first =
            cut.offsetOutOfRangePartitions().entrySet().iterator().next();
        return ShortenedLog.wentBack(group, first.getKey(), first.getValue());
      }
    }
    return failure;
  }
}
