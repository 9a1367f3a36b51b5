package io.leafcast.enrich.internal.run;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Retention;
import io.leafcast.kafka.internal.topics.TopicMetadata;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import java.util.List;
import java.util.Map;
import java.util.function.LongUnaryOperator;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.TopicPartition;

/** Makes the topics fit a plan, and refuses a plan that they cannot carry. */
final class PlanFit {
  private PlanFit() {}

  static void require(
      HistoryPlan plan, Deployment deployment, TopicMetadata events, TopicMetadata enriched) {
    Topics topics = deployment.topics();
    if (plan.groups().stream().anyMatch(FeatureGroup::isShuffled) && !events.isBrokerStamped()) {
      throw new LeafcastException(
          "history orders records by the brokers' timestamps, and %1$s is not known to have them; mend it with: kafka-configs.sh --alter --topic %1$s --add-config message.timestamp.type=LogAppendTime"
              .formatted(topics.events()));
    }
    if (plan.needsLabels()) {
      TopicSetup.prepareLabels(deployment.cluster(), topics);
    }
    if (!plan.isAttached() && enriched.partitions() < plan.partitions()) {
      TopicSetup.addPartitions(deployment.cluster(), topics.enriched(), plan.partitions());
    }
  }

  /** Keeps the events and the labels for long enough that the longest window can be rebuilt. */
  static void retain(HistoryPlan plan, Deployment deployment) {
    Topics topics = deployment.topics();

    try (Admin admin = deployment.cluster().admin()) {
      for (String topic :
          plan.needsLabels()
              ? List.of(topics.events(), topics.labels())
              : List.of(topics.events())) {
        Retention.atLeast(
            admin, topic, plan.retention(), "a rebuild of the history's longest window");
      }
    }
  }

  /**
   * Refuses to build a history again that had events which retention has since removed, unless all
   * of those lie before its longest window.
   *
   * @param from the offset from which the partition would have to be read
   * @param done the offset up to which its events were counted before
   */
  static void requireRebuild(EnrichJob job, long reach, int partition, long from, long done) {
    if (from >= done || job.allowCold() || job.from() != null) {
      return;
    }
    TopicPartition source = job.partition(partition);
    try (var offsets = new Offsets(job.cluster(), source.topic());
        var log = new Backlog(job.cluster())) {
      long earliest = offsets.earliest().getOrDefault(source, 0L);
      if (earliest <= from) {
        return;
      }
      Map<TopicPartition, Long> end = Map.of(source, offsets.latest().getOrDefault(source, 0L));
      long now = System.currentTimeMillis();
      LongUnaryOperator timeAt =
          offset ->
              log.heads(Map.of(source, offset), end)
                  .filter(head -> !head.equals(Backlog.UNKNOWN))
                  .mapToLong(Backlog.Head::timestamp)
                  .findAny()
                  .orElse(now);
      long oldest = timeAt.applyAsLong(earliest);
      if (timeAt.applyAsLong(Math.max(earliest, done)) - oldest < reach) {
        throw new LeafcastException(
            "the history would have to be rebuilt, and retention has removed up to %d events of %s that its windows need; start enrich with the --application-id, --engine and --state-dir that hold its state, or pass --allow-cold, and scores have the flag cold-history until the windows are full"
                .formatted(Math.min(earliest, done) - from, source));
      }
    }
  }
}
