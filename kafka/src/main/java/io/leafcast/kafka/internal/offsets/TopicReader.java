package io.leafcast.kafka.internal.offsets;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Cluster;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** Reads the committed records of one topic, without joining a consumer group. */
public final class TopicReader implements AutoCloseable {
  private static final Duration POLL = Duration.ofMillis(100);

  private final KafkaConsumer<byte[], byte[]> consumer;
  private final Offsets offsets;
  private final @Nullable Instant until;
  private final Map<TopicPartition, Long> ends = new HashMap<>();

  /**
   * Reads the records between two times. A null {@code from} means the beginning, and a null {@code
   * until} means no end.
   */
  public TopicReader(Cluster cluster, String topic, @Nullable Instant from, @Nullable Instant until)
      throws InterruptedException {
    this.until = until;
    offsets = new Offsets(cluster, topic);
    Map<TopicPartition, Long> start;
    try {
      start = from == null ? offsets.earliest() : offsets.at(from);
    } catch (UnknownTopicOrPartitionException absent) {
      offsets.close();
      throw new LeafcastException("there is no topic " + topic + "; check --name", absent);
    }
    consumer = cluster.committedReader();
    consumer.assign(start.keySet());
    start.forEach(consumer::seek);
  }

  /**
   * Returns a reader that starts about {@code records} records before the end of each partition.
   */
  public static TopicReader ofLast(Cluster cluster, String topic, int records)
      throws InterruptedException {
    return ofLast(cluster, topic, records, null);
  }

  /** The same, for a reader that ends at a time. */
  public static TopicReader ofLast(
      Cluster cluster, String topic, int records, @Nullable Instant until)
      throws InterruptedException {
    var reader = new TopicReader(cluster, topic, null, until);
    reader
        .offsets
        .latest()
        .forEach(
            (partition, end) ->
                reader.consumer.seek(
                    partition, Math.max(reader.consumer.position(partition), end - records)));
    return reader;
  }

  /** Returns the next offset to read in each partition. */
  public Map<Integer, Long> positions() {
    return consumer.assignment().stream()
        .collect(Collectors.toMap(TopicPartition::partition, consumer::position));
  }

  /** The same, with the topic's name. */
  public Map<TopicPartition, Long> offsets() {
    return consumer.assignment().stream()
        .collect(Collectors.toMap(partition -> partition, consumer::position));
  }

  public void seek(int partition, long offset) {
    consumer.assignment().stream()
        .filter(own -> own.partition() == partition)
        .forEach(own -> consumer.seek(own, offset));
  }

  /** Returns the next records, or an empty list if none arrive within a short timeout. */
  public List<ConsumerRecord<byte[], byte[]>> poll() throws InterruptedException {
    if (until != null && ends.isEmpty() && !Instant.now().isBefore(until)) {
      ends.putAll(offsets.latest());
    }
    var records = new ArrayList<ConsumerRecord<byte[], byte[]>>();
    for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
      if (until == null || record.timestamp() < until.toEpochMilli()) {
        records.add(record);
      } else {
        // A search by time would find a commit's marker, which earlier records may still follow.
        ends.computeIfPresent(
            new TopicPartition(record.topic(), record.partition()),
            (partition, end) -> Math.min(end, record.offset()));
      }
    }
    return records;
  }

  /** The offsets that are known to be unread, over all partitions. */
  public long lag() {
    return consumer.assignment().stream()
        .mapToLong(partition -> consumer.currentLag(partition).orElse(0))
        .sum();
  }

  public boolean isAtEnd() {
    return !ends.isEmpty()
        && consumer.assignment().stream()
            .allMatch(
                partition -> consumer.position(partition) >= ends.getOrDefault(partition, 0L));
  }

  @Override
  public void close() {
    consumer.close();
    offsets.close();
  }
}
