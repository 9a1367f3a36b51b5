package io.leafcast.kafka.internal.topics;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Cluster;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps the broker's default retention from deleting records that are still needed. */
public final class Retention {
  private static final Logger LOG = LoggerFactory.getLogger(Retention.class);

  private static final Duration STOCK = Duration.ofDays(7);

  /**
   * A retention that Leafcast has raised is one millisecond over whole seconds, so that another
   * stage may raise it further.
   */
  private static final long RAISED = 1;

  private Retention() {}

  /**
   * Raises a topic's retention if it only has the broker's default, or one that was raised here. A
   * setting of the topic's own is somebody's choice, so that gets a warning.
   *
   * @param need completes the sentence "That is too short for ..."
   */
  public static void atLeast(Admin admin, String topic, Duration least, String need) {
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    ConfigEntry found;
    try {
      found =
          requireNonNull(
                  Cluster.await(admin.describeConfigs(List.of(resource)).all()).get(resource))
              .get(TopicConfig.RETENTION_MS_CONFIG);
    } catch (AuthorizationException hidden) {
      found = null;
    }
    if (found == null || found.value() == null) {
      if (least.compareTo(STOCK) > 0) {
        LOG.info(
            "The retention of {} cannot be read; it should be {} days or more",
            topic,
            least.toDays());
      }
      return;
    }
    long millis = Long.parseLong(found.value());
    if (millis < 0 || millis >= least.toMillis()) {
      return;
    }
    long days = Duration.ofMillis(millis).toDays();
    if ((found.source() != ConfigEntry.ConfigSource.DYNAMIC_TOPIC_CONFIG || millis % 1000 == RAISED)
        && raise(admin, resource, Duration.ofSeconds(least.toSeconds()).plusMillis(RAISED))) {
      LOG.info(
          "Raised the retention of {} from {} to {} days, for {}",
          topic,
          days,
          least.toDays(),
          need);
    } else {
      LOG.warn(
          "{} keeps records for {} days. That is too short for {}; mend it with: kafka-configs.sh"
              + " --alter --topic {} --add-config retention.ms={}",
          topic,
          days,
          need,
          topic,
          least.toMillis());
    }
  }

  /** Sets a topic's retention, if that topic exists. */
  public static void set(Admin admin, String topic, Duration time) {
    try {
      alter(admin, new ConfigResource(ConfigResource.Type.TOPIC, topic), time);
    } catch (UnknownTopicOrPartitionException absent) {
      // It gets the retention when it is made.
    } catch (ApiException refused) {
      throw new LeafcastException(
          "the retention of %1$s cannot be changed (%2$s); grant AlterConfigs on it, or set it with: kafka-configs.sh --alter --topic %1$s --add-config retention.ms=%3$d"
              .formatted(topic, refused.getMessage(), time.toMillis()),
          refused);
    }
  }

  private static boolean raise(Admin admin, ConfigResource topic, Duration to) {
    try {
      alter(admin, topic, to);
      return true;
    } catch (ApiException refused) {
      LOG.debug("The retention cannot be changed", refused);
      return false;
    }
  }

  private static void alter(Admin admin, ConfigResource topic, Duration to) {
    var change =
        new AlterConfigOp(
            new ConfigEntry(TopicConfig.RETENTION_MS_CONFIG, Long.toString(to.toMillis())),
            AlterConfigOp.OpType.SET);
    Cluster.await(admin.incrementalAlterConfigs(Map.of(topic, List.of(change))).all());
  }
}
