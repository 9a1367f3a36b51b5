package io.leafcast.kafka.internal.topics;

import static java.util.Objects.requireNonNull;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_COMPACT;
import static org.apache.kafka.common.config.TopicConfig.CLEANUP_POLICY_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MAX_MESSAGE_BYTES_CONFIG;
import static org.apache.kafka.common.config.TopicConfig.MESSAGE_TIMESTAMP_TYPE_CONFIG;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Cluster;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.Config;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.config.ConfigResource;
import org.apache.kafka.common.config.TopicConfig;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.errors.InvalidPartitionsException;
import org.apache.kafka.common.errors.PolicyViolationException;
import org.apache.kafka.common.errors.TopicExistsException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The metadata of a model name's topics. {@code prepare} creates the missing ones, and checks the
 * model topic's settings.
 */
public record TopicSetup(
    TopicMetadata models, TopicMetadata events, TopicMetadata scores, TopicMetadata deadLetters) {
  private static final Logger LOG = LoggerFactory.getLogger(TopicSetup.class);

  /** The model topics that this JVM has warned of. */
  private static final Set<String> UNCHECKED = ConcurrentHashMap.newKeySet();

  /** The bytes that an enriched record may have beyond its event. */
  public static final int ROOM_FOR_HISTORY = 256 << 10;

  /**
   * The compression of a new scores topic. One that exists keeps its own, since some clients need a
   * further library for a codec.
   */
  public static final String SCORE_CODEC = "lz4";

  private static final int DEFAULT_PARTITIONS = 4;
  private static final int ROOM_FOR_HEADERS = 64 << 10;
  private static final Duration TIME_TO_APPEAR = Duration.ofSeconds(30);

  public static TopicSetup prepare(Cluster cluster, Topics topics) {
    return prepare(cluster, topics, false);
  }

  /** The events of a new pipeline with history get one partition, so that they need no shuffle. */
  public static TopicSetup prepare(Cluster cluster, Topics topics, boolean hasHistory) {
    cluster.checkReachable();
    try (Admin admin = cluster.admin()) {
      TopicMetadata models = models(admin, topics);
      TopicMetadata events =
          ensure(
              admin,
              topics.events(),
              hasHistory ? 1 : DEFAULT_PARTITIONS,
              Map.of(MESSAGE_TIMESTAMP_TYPE_CONFIG, TopicMetadata.BROKER_TIME));
      int partitions = events.partitions() == 0 ? DEFAULT_PARTITIONS : events.partitions();
      long largest = Math.min(Integer.MAX_VALUE, (long) events.largestRecord() + ROOM_FOR_HEADERS);
      Map<String, String> sizeLimit = Map.of(MAX_MESSAGE_BYTES_CONFIG, Long.toString(largest));
      var compressed = new HashMap<>(sizeLimit);
      compressed.put(TopicConfig.COMPRESSION_TYPE_CONFIG, SCORE_CODEC);
      return new TopicSetup(
          models,
          events.within(cluster),
          ensure(admin, topics.scores(), partitions, compressed).within(cluster),
          ensure(admin, topics.deadLetters(), partitions, sizeLimit).within(cluster));
    }
  }

  /**
   * Creates only the model topic, so that the first model can still decide on the partitions of the
   * others.
   */
  public static TopicMetadata prepareModels(Cluster cluster, Topics topics) {
    cluster.checkReachable();
    try (Admin admin = cluster.admin()) {
      return models(admin, topics);
    }
  }

  public static void prepareLabels(Cluster cluster, Topics topics) {
    topics.checkBeside(topics.labels());
    try (Admin admin = cluster.admin()) {
      ensure(admin, topics.labels(), DEFAULT_PARTITIONS, Map.of());
    }
  }

  /** Gives a topic at least so many partitions, if that topic exists. */
  public static void addPartitions(Cluster cluster, String topic, int partitions) {
    try (Admin admin = cluster.admin()) {
      if (describe(admin, topic).partitions() < partitions) {
        Cluster.await(
            admin.createPartitions(Map.of(topic, NewPartitions.increaseTo(partitions))).all());
      }
    } catch (UnknownTopicOrPartitionException | InvalidPartitionsException absentOrRaced) {
      LOG.debug("{} needs no more partitions", topic, absentOrRaced);
    } catch (AuthorizationException | PolicyViolationException refused) {
      throw new LeafcastException(
          "%1$s needs as many partitions as its events; add them with: kafka-topics.sh --alter --topic %1$s --partitions %2$d"
              .formatted(topic, partitions),
          refused);
    }
  }

  /**
   * Also creates the feedback topics, and returns the metadata of the examples topic. That topic
   * has one partition, so that the learner can replay the examples in the same order.
   */
  public static TopicMetadata prepareFeedback(Cluster cluster, Topics topics) {
    topics.checkBeside(topics.labels(), topics.examples(), topics.metrics());
    long largest =
        Math.min(
            Integer.MAX_VALUE / 2,
            (long) prepare(cluster, topics).scores().largestRecord() + ROOM_FOR_HEADERS);
    Map<String, String> sizeLimit = Map.of(MAX_MESSAGE_BYTES_CONFIG, Long.toString(largest));
    try (Admin admin = cluster.admin()) {
      ensure(admin, topics.labels(), DEFAULT_PARTITIONS, Map.of());
      ensure(admin, topics.metrics(), 1, sizeLimit);
      var stamped = new HashMap<>(sizeLimit);
      stamped.put(MESSAGE_TIMESTAMP_TYPE_CONFIG, TopicMetadata.BROKER_TIME);
      return ensure(admin, topics.examples(), 1, stamped).within(cluster);
    }
  }

  /**
   * Creates the enriched topic and its status topic, and returns the former's metadata. An enriched
   * record keeps its event's partition and timestamp, and is kept as long.
   */
  public TopicMetadata prepareEnriched(Cluster cluster, Topics topics) {
    topics.checkBeside(topics.enriched(), topics.enrichedStatus());
    long largest =
        Math.min(Integer.MAX_VALUE / 2, (long) events.largestRecord() + ROOM_FOR_HISTORY);
    var settings =
        new HashMap<>(
            Map.of(
                MAX_MESSAGE_BYTES_CONFIG,
                Long.toString(largest),
                MESSAGE_TIMESTAMP_TYPE_CONFIG,
                "CreateTime"));
    Optional.ofNullable(events.settings().get(TopicConfig.RETENTION_MS_CONFIG))
        .ifPresent(millis -> settings.put(TopicConfig.RETENTION_MS_CONFIG, millis));
    try (Admin admin = cluster.admin()) {
      TopicMetadata enriched =
          ensure(
              admin,
              topics.enriched(),
              events.partitions() == 0 ? DEFAULT_PARTITIONS : events.partitions(),
              settings);
      if (enriched.isBrokerStamped()) {
        throw new LeafcastException(
            "%1$s must keep its events' timestamps; mend it with: kafka-configs.sh --alter --topic %1$s --add-config message.timestamp.type=CreateTime"
                .formatted(topics.enriched()));
      }
      TopicMetadata status =
          ensure(
              admin,
              topics.enrichedStatus(),
              2,
              Map.of(
                  CLEANUP_POLICY_CONFIG,
                  CLEANUP_POLICY_COMPACT,
                  TopicConfig.SEGMENT_MS_CONFIG,
                  "600000"));
      if (status.partitions() == 1
          || !status
              .settings()
              .getOrDefault(CLEANUP_POLICY_CONFIG, CLEANUP_POLICY_COMPACT)
              .equals(CLEANUP_POLICY_COMPACT)) {
        throw new LeafcastException(
            topics.enrichedStatus()
                + " needs 2 partitions and cleanup.policy=compact; mend it with kafka-topics.sh and"
                + " kafka-configs.sh");
      }
      return enriched.within(cluster);
    }
  }

  private static TopicMetadata models(Admin admin, Topics topics) {
    Map<String, String> settings =
        Map.of(
            CLEANUP_POLICY_CONFIG,
            CLEANUP_POLICY_COMPACT,
            MESSAGE_TIMESTAMP_TYPE_CONFIG,
            TopicMetadata.BROKER_TIME);
    TopicMetadata models = ensure(admin, topics.models(), 1, settings);
    if (models.settings().isEmpty() && UNCHECKED.add(topics.models())) {
      LOG.warn(
          "The settings of {} cannot be read, so they are not checked. It needs"
              + " cleanup.policy=compact and message.timestamp.type=LogAppendTime.",
          topics.models());
    }
    check(topics.models(), models, settings);
    return models;
  }

  private static void check(String topic, TopicMetadata found, Map<String, String> wanted) {
    if (found.partitions() > 1) {
      throw new LeafcastException(
          "the model topic %s has %d partitions, and its order needs 1; delete it, or name another with --models-topic"
              .formatted(topic, found.partitions()));
    }
    List<String> wrong =
        wanted.keySet().stream()
            .filter(
                key ->
                    found.settings().containsKey(key)
                        && !Objects.equals(wanted.get(key), found.settings().get(key)))
            .sorted()
            .toList();
    if (!wrong.isEmpty()) {
      Function<Map<String, String>, String> listed =
          values ->
              wrong.stream()
                  .map(key -> key + "=" + values.get(key))
                  .collect(Collectors.joining(","));
      throw new LeafcastException(
          "the model topic %s has %s; mend it with: kafka-configs.sh --alter --topic %s --add-config %s"
              .formatted(topic, listed.apply(found.settings()), topic, listed.apply(wanted)));
    }
  }

  private static TopicMetadata ensure(
      Admin admin, String topic, int partitions, Map<String, String> settings) {
    long started = System.nanoTime();
    for (boolean created = false; ; created = true) {
      try {
        return describe(admin, topic);
      } catch (UnknownTopicOrPartitionException absent) {
        if (!created) {
          create(
              admin,
              OptionalSettings.accepted(
                  admin,
                  new NewTopic(topic, Optional.of(partitions), Optional.empty())
                      .configs(settings)));
        } else if (System.nanoTime() - started > TIME_TO_APPEAR.toNanos()) {
          throw new LeafcastException(
              "the topic " + topic + " was created, but has not appeared", absent);
        } else {
          LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
        }
      }
    }
  }

  private static void create(Admin admin, NewTopic topic) {
    try {
      Cluster.await(admin.createTopics(List.of(topic)).all());
    } catch (TopicExistsException raced) {
      // Someone else has just created it.
    } catch (InterruptException interrupted) {
      throw interrupted;
    } catch (KafkaException refused) {
      throw new LeafcastException(
          "the topic %s is missing and cannot be created (%s); create it with %d partitions and %s"
              .formatted(
                  topic.name(), refused.getMessage(), topic.numPartitions(), topic.configs()),
          refused);
    }
  }

  private static TopicMetadata describe(Admin admin, String topic) {
    int partitions = 0;
    try {
      partitions =
          requireNonNull(
                  Cluster.await(admin.describeTopics(List.of(topic)).allTopicNames()).get(topic))
              .partitions()
              .size();
      var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
      Config config =
          requireNonNull(
              Cluster.await(admin.describeConfigs(List.of(resource)).all()).get(resource));
      var settings = new HashMap<String, String>();
      config.entries().stream()
          .filter(entry -> entry.value() != null)
          .forEach(entry -> settings.put(entry.name(), entry.value()));
      return new TopicMetadata(partitions, settings);
    } catch (AuthorizationException hidden) {
      // A user needs rights only on the topics that a command reads or writes.
      return new TopicMetadata(partitions, Map.of());
    }
  }
}
