package io.leafcast.kafka.internal.offsets;

import io.leafcast.kafka.internal.clients.Cluster;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;

/**
 * Finds the records of a topic that a consumer group has not read yet. A group that has read
 * everything may still have committed less than the end offset, since transaction markers and
 * aborted records take up offsets too. So this class looks for an actual record between the two
 * offsets.
 */
public final class Backlog implements AutoCloseable {
  private static final Duration PROBE_TIMEOUT = Duration.ofSeconds(2);

  /** Stands for a record that may be behind an open transaction. */
  public static final Head UNKNOWN = new Head(-1, Long.MIN_VALUE);

  /** The first unread record of a partition. */
  public record Head(long offset, long timestamp) {}

  private final KafkaConsumer<byte[], byte[]> probe;

  /** For each partition, the record that was last found. */
  private final Map<TopicPartition, Head> found = new HashMap<>();

  public Backlog(Cluster cluster) {
    probe =
        cluster.committedReader(
            Map.of("max.partition.fetch.bytes", "1024", "max.poll.records", "1"));
  }

  /**
   * Lazily finds the first record between the committed offset and the end offset, for each
   * partition that has one.
   */
  public Stream<Head> heads(Map<TopicPartition, Long> committed, Map<TopicPartition, Long> ends) {
    return ends.entrySet().stream()
        .flatMap(
            end ->
                head(end.getKey(), committed.getOrDefault(end.getKey(), 0L), end.getValue())
                    .stream());
  }

  @Override
  public void close() {
    probe.close(CloseOptions.timeout(Duration.ZERO));
  }

  /** Forgets the records that it has found, as it must when their topic was made anew. */
  public void forget() {
    found.clear();
  }

  private Optional<Head> head(TopicPartition partition, long from, long end) {
    Head known = found.getOrDefault(partition, UNKNOWN);
    if (from >= end || known.offset() >= from) {
      return Optional.of(known).filter(head -> from < end && head.offset() < end);
    }
    probe.assign(List.of(partition));
    probe.seek(partition, from);
    long deadline = System.nanoTime() + PROBE_TIMEOUT.toNanos();
    while (probe.position(partition) < end) {
      for (ConsumerRecord<byte[], byte[]> record : probe.poll(Duration.ofMillis(50))) {
        found.put(partition, new Head(record.offset(), record.timestamp()));
        return head(partition, from, end);
      }
      if (System.nanoTime() > deadline) {
        return Optional.of(UNKNOWN);
      }
    }
    return Optional.empty();
  }
}
