package io.leafcast.kafka.internal.offsets;

import static java.util.Objects.requireNonNull;

import io.leafcast.kafka.internal.clients.Cluster;
import java.time.Duration;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.GroupNotEmptyException;
import org.apache.kafka.common.errors.UnknownMemberIdException;
import org.apache.kafka.common.record.TimestampType;

/** Asks the brokers about the offsets of one topic. Failures come as {@link KafkaException}. */
public final class Offsets implements AutoCloseable {
  private final Cluster cluster;
  private final Admin admin;
  private final String topic;

  public Offsets(Cluster cluster, String topic) {
    this.cluster = cluster;
    admin = cluster.admin();
    this.topic = topic;
  }

  public Map<TopicPartition, Long> earliest() {
    return list(OffsetSpec.earliest());
  }

  /** The ends of the partitions, open transactions included. */
  public Map<TopicPartition, Long> latest() {
    return list(OffsetSpec.latest());
  }

  /**
   * The latest timestamp among the partitions' last records, or a negative number if there is none.
   */
  public long latestTimestamp() {
    try (var last = new LastRecord(cluster)) {
      return last.between(earliest(), latest())
          .mapToLong(ConsumerRecord::timestamp)
          .max()
          .orElse(-1);
    }
  }

  /** For each partition, the first record stamped at the time or later, or else its end. */
  public Map<TopicPartition, Long> at(Instant time) {
    // The end offsets are fetched first, so that a record that arrives between the two requests is
    // not skipped.
    var offsets = new HashMap<>(latest());
    list(OffsetSpec.forTimestamp(Math.max(0, time.toEpochMilli())))
        .forEach(
            (partition, offset) -> {
              if (offset >= 0) {
                offsets.put(partition, offset);
              }
            });
    return offsets;
  }

  /** What the group has committed on this topic; partitions with no commit are left out. */
  public Map<TopicPartition, Long> committed(String group) {
    return ownOffsets(
        Cluster.await(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata()));
  }

  /**
   * The group's commits whose last record is gone, as the leader tells by where that record's epoch
   * ends.
   */
  Map<TopicPartition, Long> diverged(String group) {
    Map<TopicPartition, Long> starts = earliest();
    var commits =
        new HashMap<>(
            Cluster.await(admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata()));
    commits
        .entrySet()
        .removeIf(
            commit ->
                commit.getValue() == null
                    || commit.getValue().leaderEpoch().isEmpty()
                    || commit.getValue().offset()
                        <= starts.getOrDefault(commit.getKey(), Long.MAX_VALUE));
    if (commits.isEmpty()) {
      return Map.of();
    }
    try (var consumer = cluster.committedReader(Map.of("auto.offset.reset", "none"))) {
      consumer.assign(commits.keySet());
      // A consumer checks a position only where it already knows the leader.
      consumer.endOffsets(commits.keySet());
      commits.forEach(consumer::seek);
      commits.keySet().forEach(consumer::position);
      return Map.of();
    } catch (LogTruncationException cut) {
      return cut.offsetOutOfRangePartitions();
    }
  }

  /** Returns the topic's id, which distinguishes it from an earlier topic of the same name. */
  public String topicId() {
    return describe().topicId().toString();
  }

  /**
   * Commits offsets for a group. Returns false if a consumer has joined the group, since only
   * members may commit then.
   */
  public boolean commitUnlessJoined(String group, Map<TopicPartition, Long> offsets) {
    var commits = new HashMap<TopicPartition, OffsetAndMetadata>();
    offsets.forEach((partition, offset) -> commits.put(partition, new OffsetAndMetadata(offset)));
    try {
      Cluster.await(admin.alterConsumerGroupOffsets(group, commits).all());
      return true;
    } catch (UnknownMemberIdException | GroupNotEmptyException joined) {
      return false;
    }
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }

  /**
   * For each partition, the offset after the last record that is stamped before the time. Where
   * producers stamp the records, some before that offset may be stamped later.
   */
  public Map<TopicPartition, Long> endBefore(Instant time) {
    Map<TopicPartition, Long> ends = at(time);
    Map<TopicPartition, Long> latest = latest();
    try (var consumer =
        cluster.consumer(
            Map.of("isolation.level", "read_uncommitted", "auto.offset.reset", "earliest"))) {
      ends.replaceAll(
          (partition, first) -> {
            consumer.assign(List.of(partition));
            consumer.seek(partition, first);
            long end = first;
            while (consumer.position(partition) < latest.getOrDefault(partition, first)) {
              for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(100))) {
                if (record.timestampType() == TimestampType.LOG_APPEND_TIME) {
                  return end;
                }
                end = record.timestamp() < time.toEpochMilli() ? record.offset() + 1 : end;
              }
            }
            return end;
          });
    }
    return ends;
  }

  /**
   * What the group has committed, once no open transaction can change that. Partitions with no
   * commit are left out.
   */
  public Map<TopicPartition, Long> settled(String group) {
    // The admin client would leave out a partition whose commit is pending, where this waits.
    try (var consumer = cluster.committedReader(Map.of("group.id", group))) {
      return ownOffsets(consumer.committed(latest().keySet()));
    }
  }

  private Map<TopicPartition, Long> ownOffsets(Map<TopicPartition, OffsetAndMetadata> commits) {
    return commits.entrySet().stream()
        .filter(commit -> commit.getValue() != null && commit.getKey().topic().equals(topic))
        .collect(Collectors.toMap(Map.Entry::getKey, commit -> commit.getValue().offset()));
  }

  static Map<TopicPartition, Long> list(
      Admin admin, Collection<TopicPartition> partitions, OffsetSpec spec) {
    var offsets = new HashMap<TopicPartition, Long>();
    Map<TopicPartition, OffsetSpec> questions =
        partitions.stream().collect(Collectors.toMap(partition -> partition, partition -> spec));
    Cluster.await(admin.listOffsets(questions).all())
        .forEach((partition, found) -> offsets.put(partition, found.offset()));
    return offsets;
  }

  private Map<TopicPartition, Long> list(OffsetSpec spec) {
    return list(
        admin,
        describe().partitions().stream()
            .map(info -> new TopicPartition(topic, info.partition()))
            .toList(),
        spec);
  }

  private TopicDescription describe() {
    return requireNonNull(
        Cluster.await(admin.describeTopics(List.of(topic)).allTopicNames()).get(topic));
  }
}
