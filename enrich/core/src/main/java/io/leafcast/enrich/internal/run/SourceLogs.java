package io.leafcast.enrich.internal.run;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.routing.SourceRecord;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.LastRecord;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.offsets.UnreplicatedRecords;
import io.leafcast.kafka.internal.topics.TopicIdentity;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.record.TimestampType;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks the brokers about the events. */
final class SourceLogs implements SourceWatermarks.Logs {
  private static final Logger LOG = LoggerFactory.getLogger(SourceLogs.class);

  private final Offsets events;
  private final TopicIdentity identity;
  private final Backlog backlog;
  private final @Nullable LastRecord last;
  private final @Nullable UnreplicatedRecords hidden;
  private Map<TopicPartition, Long> seen = Map.of();
  private long latestTimestamp = -1;

  SourceLogs(EnrichJob job, HistoryPlan plan) {
    Cluster cluster = job.cluster();
    events = new Offsets(cluster, job.topics().events());
    identity = new TopicIdentity(cluster, job.topics().events(), plan.origin().eventsTopicId());
    backlog = new Backlog(cluster);
    last = plan.wasShuffled() ? new LastRecord(cluster) : null;
    hidden = plan.wasShuffled() ? new UnreplicatedRecords(cluster) : null;
  }

  @Override
  public long latestTimestamp() {
    identity.check();
    if (last != null) {
      Map<TopicPartition, Long> from = seen.isEmpty() ? events.earliest() : seen;
      Map<TopicPartition, Long> ends = events.latest();
      last.between(from, ends).forEach(this::note);
      seen = ends;
    }
    return latestTimestamp;
  }

  /** A record from before the topic was given the brokers' timestamps may have any. */
  private void note(ConsumerRecord<byte[], byte[]> record) {
    long ahead = record.timestamp() - System.currentTimeMillis();
    if (record.timestampType() == TimestampType.LOG_APPEND_TIME
        && ahead > SourceRecord.FAR_AHEAD_MILLIS / 2) {
      throw new LeafcastException(
          "this machine's clock is %d s behind the brokers'; synchronise both with NTP"
              .formatted(ahead / 1000));
    }
    if (record.timestampType() == TimestampType.LOG_APPEND_TIME || ahead <= 0) {
      latestTimestamp = Math.max(latestTimestamp, record.timestamp());
    }
  }

  @Override
  public Set<TopicPartition> unreplicated(List<TopicPartition> partitions) {
    return hidden == null ? Set.of() : hidden.since(partitions).keySet();
  }

  @Override
  public Map<TopicPartition, Long> ends() {
    return events.latest();
  }

  @Override
  public Map<TopicPartition, Long> committed(String group) {
    return events.committed(group);
  }

  @Override
  public Optional<Backlog.Head> firstRecord(TopicPartition partition, long from, long end) {
    return backlog.heads(Map.of(partition, from), Map.of(partition, end)).findAny();
  }

  @Override
  public void reportBlocked(TopicPartition partition) {
    LOG.warn(
        "An open transaction in {} holds the history back, until its producer or the broker ends"
            + " it",
        partition);
  }

  void close() {
    try (identity;
        events;
        last;
        hidden) {
      backlog.close();
    }
  }
}
