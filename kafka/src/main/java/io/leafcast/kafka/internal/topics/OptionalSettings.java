package io.leafcast.kafka.internal.topics;

import io.leafcast.kafka.internal.clients.Cluster;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.CreateTopicsOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.InvalidConfigurationException;
import org.apache.kafka.common.errors.PolicyViolationException;

/**
 * Leaves out of a new topic the settings that only tune it, where a managed cluster refuses them.
 */
public final class OptionalSettings {
  private static final Set<String> OPTIONAL =
      Set.of(
          TopicConfig.SEGMENT_BYTES_CONFIG,
          TopicConfig.SEGMENT_MS_CONFIG,
          TopicConfig.COMPRESSION_TYPE_CONFIG,
          TopicConfig.MAX_MESSAGE_BYTES_CONFIG);

  private OptionalSettings() {}

  /** Returns the topic with those that the cluster takes. It creates nothing. */
  public static NewTopic accepted(Admin admin, NewTopic wanted) {
    Map<String, String> all = Objects.requireNonNullElse(wanted.configs(), Map.of());
    var kept = new TreeMap<>(all);
    if (kept.keySet().removeAll(OPTIONAL) && isRefused(admin, wanted)) {
      for (String name : OPTIONAL) {
        if (all.containsKey(name)) {
          kept.put(name, all.get(name));
          if (isRefused(admin, with(wanted, kept))) {
            kept.remove(name);
          }
        }
      }
      return with(wanted, kept);
    }
    return wanted;
  }

  private static NewTopic with(NewTopic topic, Map<String, String> settings) {
    return new NewTopic(topic.name(), topic.numPartitions(), topic.replicationFactor())
        .configs(new TreeMap<>(settings));
  }

  private static boolean isRefused(Admin admin, NewTopic topic) {
    try {
      Cluster.await(
          admin.createTopics(List.of(topic), new CreateTopicsOptions().validateOnly(true)).all());
      return false;
    } catch (ApiException failure) {
      // Any other failure is for the creation itself to report.
      return isOfASetting(failure);
    }
  }

  /**
   * Whether a refusal to create a topic may be one of its settings. The subclasses of the second
   * kind have other causes.
   */
  public static boolean isOfASetting(KafkaException refusal) {
    return refusal instanceof PolicyViolationException
        || refusal.getClass() == InvalidConfigurationException.class;
  }
}
