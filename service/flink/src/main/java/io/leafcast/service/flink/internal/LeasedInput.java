package io.leafcast.service.flink.internal;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.leases.Lease;
import io.leafcast.kafka.internal.leases.OwnerTransactions;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.offsets.ShortenedLog;
import io.leafcast.kafka.internal.topics.TopicIdentity;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.common.TopicPartition;

/** One subtask's share of the application's {@link Lease} on its events. */
final class LeasedInput implements ScoreTransactions.Input {
  private final Cluster cluster;
  private final String applicationId;
  private final String topic;
  private final int subtask;
  private final int subtasks;
  private final TopicIdentity events;
  private final Lease lease;

  LeasedInput(Cluster cluster, ScoreTransactions.Settings settings, int subtask, int subtasks) {
    this.cluster = cluster;
    this.subtask = subtask;
    this.subtasks = subtasks;
    applicationId = settings.applicationId();
    topic = settings.topics().input();
    events = new TopicIdentity(cluster, topic, settings.eventsTopicId());
    // A job that Flink rescales is a new owner, since its subtasks get other partitions.
    lease = Lease.request(cluster, applicationId, topic, settings.owner() + "-" + subtasks);
  }

  @Override
  public Map<TopicPartition, Long> takeOver(Runnable fence) throws InterruptedException {
    for (boolean held = false; !held; ) {
      held = lease.awaitHeldBy(subtasks);
    }
    events.check();
    fence.run();
    if (subtask == 0) {
      try (Admin admin = cluster.admin()) {
        OwnerTransactions.abortFrom(admin, applicationId, subtasks);
      }
    }
    try (var offsets = new Offsets(cluster, topic)) {
      ShortenedLog.check(offsets, applicationId);

      return offsets.settled(applicationId);
    }
  }

  @Override
  public ConsumerGroupMetadata proof() {
    ConsumerGroupMetadata proof = lease.proof();
    events.check();
    return proof;
  }

  @Override
  public void requireSameTopic() {
    events.checkNow();
  }

  @Override
  public void close() {
    try (lease) {
      events.close();
    }
  }
}
