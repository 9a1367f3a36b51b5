package io.leafcast.cli.internal.doctor;

import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.topics.OptionalSettings;
import io.leafcast.kafka.internal.topics.TopicMetadata;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.service.internal.diagnosis.ClusterView;
import io.leafcast.service.internal.diagnosis.Finding;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.InvalidReplicationFactorException;
import org.apache.kafka.common.errors.TimeoutException;

/** Checks that the scorer's topics exist or can be created, and have the settings it relies on. */
final class TopicSettings {
  private static final String CHECK = "topics";
  private static final String CLEANUP = "cleanup.policy";
  private static final String STAMPS = "message.timestamp.type";
  private static final String BROKER_TIME = "LogAppendTime";
  private static final int USUAL_PARTITIONS = 4;
  private static final int ROOM_FOR_HEADERS = 64 << 10;

  private TopicSettings() {}

  static List<Finding> check(ClusterView view, Topics topics) {
    var events =
        view.topic(topics.events()) instanceof ClusterView.Present present
            ? new TopicMetadata(present.description().partitions().size(), present.settings())
            : new TopicMetadata(USUAL_PARTITIONS, Map.of());
    long largest = Math.min(Integer.MAX_VALUE, (long) events.largestRecord() + ROOM_FOR_HEADERS);
    Map<String, String> output = Map.of("max.message.bytes", Long.toString(largest));
    var findings = new ArrayList<Finding>();
    for (NewTopic wanted :
        List.of(
            wanted(topics.models(), 1, Map.of(CLEANUP, "compact", STAMPS, BROKER_TIME)),
            wanted(topics.events(), events.partitions(), Map.of(STAMPS, BROKER_TIME)),
            wanted(topics.scores(), events.partitions(), output),
            wanted(topics.deadLetters(), events.partitions(), output))) {
      String name = wanted.name();
      ClusterView.Topic topic = view.topic(name);
      if (topic instanceof ClusterView.Absent) {
        findings.add(ofAbsent(view, OptionalSettings.accepted(view.admin, wanted)));
      } else if (!(topic instanceof ClusterView.Present present)) {
        String why =
            topic instanceof ClusterView.Unanswered none
                ? none.reason()
                : "this user has no right on it";
        findings.add(Finding.notChecked(CHECK, name + " cannot be seen: " + why, ""));
      } else if (name.equals(topics.models())) {
        findings.add(ofModels(view, present, wanted));
      } else if (name.equals(topics.events())) {
        findings.add(ofEvents(view, present));
      } else {
        findings.add(Finding.passed(CHECK, name + " exists"));
      }
    }
    return findings;
  }

  private static NewTopic wanted(String name, int partitions, Map<String, String> settings) {
    return new NewTopic(name, Optional.of(partitions), Optional.empty())
        .configs(new TreeMap<>(settings));
  }

  private static Finding ofAbsent(ClusterView view, NewTopic wanted) {
    Optional<KafkaException> refusal = view.refusalToCreate(wanted);
    if (refusal.isEmpty()) {
      return Finding.passed(CHECK, wanted.name() + " does not exist yet, and can be created");
    }
    if (refusal.get() instanceof TimeoutException) {
      return Finding.notChecked(
          CHECK,
          wanted.name()
              + " is missing, and the cluster did not say in time whether it can be created",
          "");
    }
    var arguments =
        new ArrayList<>(
            List.of(
                "--create",
                "--topic",
                wanted.name(),
                "--partitions",
                Integer.toString(wanted.numPartitions())));
    if (refusal.get() instanceof InvalidReplicationFactorException) {
      arguments.addAll(
          List.of("--replication-factor", Integer.toString(Math.min(3, view.reach.brokers()))));
    }
    wanted
        .configs()
        .forEach((key, value) -> arguments.addAll(List.of("--config", key + "=" + value)));
    return Finding.failed(
        CHECK,
        "%s is missing and cannot be created (%s)"
            .formatted(wanted.name(), KafkaFailures.describe(refusal.get())),
        view.tools.call("kafka-topics.sh", arguments));
  }

  private static Finding ofModels(ClusterView view, ClusterView.Present topic, NewTopic wanted) {
    String name = wanted.name();
    int partitions = topic.description().partitions().size();
    if (partitions > 1) {
      return Finding.failed(
          CHECK,
          "the model topic %s has %d partitions, and its order needs 1".formatted(name, partitions),
          "name another with --models-topic, or delete this one, and publish again");
    }
    if (!topic.settings().keySet().containsAll(wanted.configs().keySet())) {
      return unreadable(view, name);
    }
    List<String> wrong =
        wanted.configs().keySet().stream()
            .filter(key -> !Objects.equals(wanted.configs().get(key), topic.settings().get(key)))
            .toList();
    return wrong.isEmpty()
        ? Finding.passed(CHECK, name + " has one partition, compaction and " + BROKER_TIME)
        : Finding.failed(
            CHECK,
            "the model topic %s has %s".formatted(name, assignments(wrong, topic.settings())),
            view.tools.setOnTopic(name, assignments(wrong, wanted.configs())));
  }

  private static Finding ofEvents(ClusterView view, ClusterView.Present topic) {
    String name = topic.description().name();
    String stamps = topic.settings().get(STAMPS);
    if (stamps == null) {
      return unreadable(view, name);
    }
    return stamps.equals(BROKER_TIME)
        ? Finding.passed(CHECK, name + " is stamped by the brokers")
        : Finding.warning(
            CHECK,
            name + " is stamped by its producers, so their clocks choose the model for each event",
            view.tools.setOnTopic(name, STAMPS + "=" + BROKER_TIME));
  }

  private static Finding unreadable(ClusterView view, String name) {
    return Finding.notChecked(
        CHECK,
        "the settings of " + name + " cannot be read",
        Right.onTopic(AclOperation.DESCRIBE_CONFIGS, name).grant(view.tools));
  }

  private static String assignments(List<String> keys, Map<String, String> values) {
    return keys.stream().map(key -> key + "=" + values.get(key)).collect(Collectors.joining(","));
  }
}
