package io.leafcast.cli.internal.doctor;

import static org.apache.kafka.common.acl.AclOperation.CREATE;
import static org.apache.kafka.common.acl.AclOperation.DELETE;
import static org.apache.kafka.common.acl.AclOperation.DESCRIBE;
import static org.apache.kafka.common.acl.AclOperation.READ;
import static org.apache.kafka.common.acl.AclOperation.WRITE;

import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.service.internal.diagnosis.ClusterView;
import io.leafcast.service.internal.diagnosis.Coordinator;
import io.leafcast.service.internal.diagnosis.Finding;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.GroupAuthorizationException;
import org.apache.kafka.common.errors.TopicAuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;

/**
 * Checks the user's rights for each command, by asking the brokers and not by reading ACLs, which
 * few users may do. A right that scoring lacks is a failure. One that another command lacks is a
 * warning, since that command may run as another user.
 */
final class Rights {
  private static final String CHECK = "rights";

  private enum Verdict {
    GRANTED,
    DENIED,
    UNKNOWN
  }

  private final ClusterView view;
  private final Deployment deployment;
  private final Map<Right, Verdict> verdicts = new HashMap<>();

  private Rights(ClusterView view, Deployment deployment) {
    this.view = view;
    this.deployment = deployment;
  }

  static List<Finding> check(ClusterView view, Deployment deployment, String applicationId) {
    if (view.brokerSetting("authorizer.class.name").filter(String::isEmpty).isPresent()) {
      return List.of(
          Finding.passed(CHECK, "the broker has no authorizer, so every user has every right"));
    }
    var rights = new Rights(view, deployment);
    var findings = new ArrayList<Finding>();
    needs(deployment, applicationId)
        .forEach((command, needed) -> findings.add(rights.judge(command, needed)));
    return findings;
  }

  private static Map<String, List<Right>> needs(Deployment deployment, String applicationId) {
    Topics topics = deployment.topics();

    var needs = new LinkedHashMap<String, List<Right>>();
    needs.put(
        "score",
        List.of(
            read(topics.models()),
            read(topics.events()),
            write(topics.scores()),
            write(topics.deadLetters()),
            new Right(READ, Right.Resource.GROUP, applicationId),
            new Right(WRITE, Right.Resource.TRANSACTIONAL_PREFIX, applicationId)));
    needs.put("publish", List.of(read(topics.models()), write(topics.models())));
    needs.put(
        "send", List.of(read(topics.models()), write(topics.events()), write(topics.labels())));
    needs.put("tail", List.of(read(topics.scores()), read(topics.deadLetters())));
    needs.put(
        "learn",
        List.of(
            read(topics.examples()),
            read(topics.models()),
            write(topics.models()),
            new Right(READ, Right.Resource.GROUP, ApplicationIds.ofLearner(topics.name()))));
    needs.put(
        "serve",
        List.of(
            read(topics.models()),
            read(topics.enriched()),
            read(topics.enrichedStatus()),
            write(topics.events()),
            write(topics.labels())));
    needs.put(
        "enrich",
        withState(
            ApplicationIds.ofEnricher(topics.name()),
            read(topics.models()),
            read(topics.events()),
            Right.onTopic(AclOperation.DESCRIBE_CONFIGS, topics.events()),
            read(topics.labels()),
            read(topics.enriched()),
            write(topics.enriched()),
            read(topics.enrichedStatus()),
            write(topics.enrichedStatus())));
    needs.put(
        "monitor",
        withState(
            ApplicationIds.ofMonitor(topics.name()),
            read(topics.models()),
            read(topics.events()),
            read(topics.scores()),
            read(topics.deadLetters()),
            read(topics.labels()),
            write(topics.examples()),
            read(topics.metrics()),
            write(topics.metrics()),
            new Right(DESCRIBE, Right.Resource.GROUP, applicationId)));
    return needs;
  }

  /** Adds the rights of a Kafka Streams application that has topics of its own. */
  private static List<Right> withState(String id, Right... others) {
    var all = new ArrayList<>(List.of(others));
    all.add(new Right(READ, Right.Resource.GROUP, id));
    all.add(new Right(WRITE, Right.Resource.TRANSACTIONAL_PREFIX, id));
    Stream.of(CREATE, READ, WRITE, DELETE)
        .forEach(operation -> all.add(new Right(operation, Right.Resource.TOPIC_PREFIX, id)));
    return all;
  }

  private static Right read(String topic) {
    return Right.onTopic(READ, topic);
  }

  private static Right write(String topic) {
    return Right.onTopic(WRITE, topic);
  }

  private Finding judge(String command, List<Right> needed) {
    List<Right> denied = having(needed, Verdict.DENIED);
    List<Right> unknown = having(needed, Verdict.UNKNOWN);
    if (denied.isEmpty() && unknown.isEmpty()) {
      return Finding.passed(CHECK, "this user has the rights for " + command);
    }
    String cure =
        Stream.concat(denied.stream(), unknown.stream())
            .map(right -> right.grant(view.tools))
            .collect(Collectors.joining("\n"));
    if (denied.isEmpty()) {
      return Finding.notChecked(
          CHECK, command + " needs rights that cannot be tried yet: " + listed(unknown), cure);
    }
    return new Finding(
        CHECK,
        command.equals("score") ? Finding.Status.FAILED : Finding.Status.WARNING,
        "for %s, this user lacks %s%s"
            .formatted(
                command,
                listed(denied),
                unknown.isEmpty() ? "" : "; not checked: " + listed(unknown)),
        cure);
  }

  private static String listed(List<Right> rights) {
    return rights.stream().map(Right::toString).collect(Collectors.joining(", "));
  }

  private List<Right> having(List<Right> rights, Verdict verdict) {
    return rights.stream()
        .filter(right -> verdicts.computeIfAbsent(right, this::ask) == verdict)
        .toList();
  }

  private Verdict ask(Right right) {
    return switch (right.resource()) {
      case TOPIC -> onTopic(right);
      case TOPIC_PREFIX -> onTopicPrefix(right);
      case GROUP -> onGroup(right);
      case TRANSACTIONAL_PREFIX ->
          switch (TransactionProbe.register(view, right.name())) {
            case ACCEPTED, TIMEOUT_TOO_LONG -> Verdict.GRANTED;
            case DENIED -> Verdict.DENIED;
            case UNKNOWN -> Verdict.UNKNOWN;
          };
    };
  }

  private Verdict onTopic(Right right) {
    ClusterView.Topic topic = view.topic(right.name());
    if (topic instanceof ClusterView.Present present
        && present.description().authorizedOperations() != null) {
      return present.description().authorizedOperations().contains(right.operation())
          ? Verdict.GRANTED
          : Verdict.DENIED;
    }
    return topic instanceof ClusterView.Hidden ? Verdict.DENIED : Verdict.UNKNOWN;
  }

  /** Of the rights on topics that Kafka Streams has yet to create, only Create can be tried. */
  private Verdict onTopicPrefix(Right right) {
    if (right.operation() != CREATE) {
      return Verdict.UNKNOWN;
    }
    return view.refusalToCreate(
            new NewTopic(right.name() + "-doctor", Optional.of(1), Optional.empty()))
        .map(
            refusal -> refusal instanceof AuthorizationException ? Verdict.DENIED : Verdict.UNKNOWN)
        .orElse(Verdict.GRANTED);
  }

  /**
   * Tries Read with a commit for a partition that cannot exist. A broker checks the right on the
   * group first, and then refuses the partition, so the commit never reaches the group.
   */
  private Verdict onGroup(Right right) {
    if (Coordinator.OFFSETS.isJudgedBySettings(view)) {
      return Verdict.UNKNOWN;
    }
    var nowhere = new TopicPartition(deployment.topics().events(), Integer.MAX_VALUE);
    Future<?> answer =
        right.operation() == READ
            ? view.admin
                .alterConsumerGroupOffsets(right.name(), Map.of(nowhere, new OffsetAndMetadata(0)))
                .partitionResult(nowhere)
            : view.admin.listConsumerGroupOffsets(right.name()).all();
    try {
      view.deadline.share(0.4).await(answer);
      return Verdict.GRANTED;
    } catch (UnknownTopicOrPartitionException | TopicAuthorizationException pastTheGroup) {
      return Verdict.GRANTED;
    } catch (GroupAuthorizationException denied) {
      return Verdict.DENIED;
    } catch (KafkaException unanswered) {
      return Verdict.UNKNOWN;
    }
  }
}
