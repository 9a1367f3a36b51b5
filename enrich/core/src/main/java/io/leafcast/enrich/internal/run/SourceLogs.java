package io.leafcast.enrich.internal.run;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.TopicIdentity;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Asks the brokers about the events. */
final class SourceLogs implements SourceWatermarks.Logs {
  private static final Logger LOG = LoggerFactory.getLogger(SourceLogs.class);

  private final Offsets events;
  private final TopicIdentity identity;
  private final Backlog backlog;
  private final boolean needsTime;

  SourceLogs(EnrichJob job, HistoryPlan plan) {
    Cluster cluster = job.cluster();
    events = new Offsets(cluster, job.topics().events());
    identity = new TopicIdentity(cluster, job.topics().events(), plan.origin().eventsTopicId());
    backlog = new Backlog(cluster);
    needsTime = plan.wasShuffled();
  }

  @Override
  public long latestTimestamp() {
    identity.check();
    return needsTime ? events.latestTimestamp() : -1;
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
        events) {
      backlog.close();
    }
  }
}
