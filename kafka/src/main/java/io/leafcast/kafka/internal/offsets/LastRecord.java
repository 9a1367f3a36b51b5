package io.leafcast.kafka.internal.offsets;

import io.leafcast.kafka.internal.clients.Cluster;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/** Finds the last record of a topic by plain fetches, which every kind of broker serves. */
public final class LastRecord implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(100);
  private static final Duration TIMEOUT = Duration.ofSeconds(30);

  private final KafkaConsumer<byte[], byte[]> uncommitted;

  public LastRecord(Cluster cluster) {
    uncommitted =
        cluster.committedReader(
            Map.of(
                "isolation.level",
                "read_uncommitted",
                "fetch.max.wait.ms",
                "5",
                "max.partition.fetch.bytes",
                "1024"));
  }

  /** The last records between these offsets, whether or not they are committed. */
  public Stream<ConsumerRecord<byte[], byte[]>> between(
      Map<TopicPartition, Long> starts, Map<TopicPartition, Long> ends) {
    return ends.entrySet().stream()
        .flatMap(
            end ->
                last(
                    uncommitted,
                    end.getKey(),
                    starts.getOrDefault(end.getKey(), end.getValue()),
                    end.getValue())
                    .stream());
  }

  @Override
  public void close() {
    uncommitted.close(CloseOptions.timeout(Duration.ZERO));
  }

  /** The latest committed one. It is empty if the topic has no such record, or does not exist. */
  public static Optional<ConsumerRecord<byte[], byte[]>> of(Cluster cluster, String topic) {
    try (var offsets = new Offsets(cluster, topic);
        var consumer = cluster.committedReader()) {
      Map<TopicPartition, Long> starts = offsets.earliest();
      return consumer.endOffsets(starts.keySet()).entrySet().stream()
          .flatMap(
              end ->
                  last(
                      consumer, end.getKey(), starts.getOrDefault(end.getKey(), 0L), end.getValue())
                      .stream())
          .max(Comparator.comparingLong(ConsumerRecord::timestamp));
    } catch (UnknownTopicOrPartitionException absent) {
      return Optional.empty();
    }
  }

  /** Markers and aborted records take up offsets too, so it looks ever further back. */
  private static Optional<ConsumerRecord<byte[], byte[]>> last(
      KafkaConsumer<byte[], byte[]> consumer, TopicPartition partition, long start, long end) {
    consumer.assign(List.of(partition));
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    ConsumerRecord<byte[], byte[]> last = null;
    for (long from = end; last == null && from > start; ) {
      from = Math.max(start, end - 8 * (end - from + 1));
      consumer.seek(partition, from);
      while (consumer.position(partition) < end) {
        if (System.nanoTime() > deadline) {
          throw new TimeoutException("cannot read the end of " + partition);
        }
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
          last = record;
        }
      }
    }
    return Optional.ofNullable(last);
  }
}
