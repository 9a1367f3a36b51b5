package io.leafcast.enrich.internal.run;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.TopicMetadata;
import io.leafcast.kafka.internal.topics.Topics;

/** Refuses a plan that the topics cannot carry. */
final class PlanFit {
  private PlanFit() {}

  static void require(
      HistoryPlan plan, Deployment deployment, TopicMetadata events, TopicMetadata enriched) {
    Topics topics = deployment.topics();
    requirePartitions(topics.events(), events, plan.partitions());
    if (!plan.isAttached() && enriched.partitions() < plan.partitions()) {
      throw new LeafcastException(
          "%1$s needs as many partitions as its events; add them with: kafka-topics.sh --alter --topic %1$s --partitions %2$d"
              .formatted(topics.enriched(), plan.partitions()));
    }
    if (plan.groups().stream().anyMatch(FeatureGroup::isShuffled)) {
      requireBrokerTime(topics.events(), events);
    }
    if (plan.labelPartitions() > 0) {
      TopicMetadata examples = deployment.prepare();
      requireBrokerTime(topics.examples(), examples);
      requirePartitions(topics.examples(), examples, plan.labelPartitions());
      if (plan.labelPartitions() > plan.partitions()) {
        throw new LeafcastException(
            topics.examples() + " has more partitions than the events; make it anew with one");
      }
    }
  }

  private static void requirePartitions(String topic, TopicMetadata found, int planned) {
    if (found.partitions() != planned) {
      throw new LeafcastException(
          "%s has %d partitions, and its history was begun on %d; start anew with another --application-id, which rebuilds the history from the retained events"
              .formatted(topic, found.partitions(), planned));
    }
  }

  private static void requireBrokerTime(String topic, TopicMetadata found) {
    if (!found.isBrokerStamped()) {
      throw new LeafcastException(
          "history orders records by the brokers' timestamps, and %1$s is not known to have them; mend it with: kafka-configs.sh --alter --topic %1$s --add-config message.timestamp.type=LogAppendTime"
              .formatted(topic));
    }
  }
}
