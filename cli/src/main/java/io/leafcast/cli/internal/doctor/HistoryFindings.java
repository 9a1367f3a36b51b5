package io.leafcast.cli.internal.doctor;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.status.EnrichStatus;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.ReleasedHistories;
import io.leafcast.service.internal.diagnosis.Finding;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.apache.kafka.common.KafkaException;

/** What the doctor says about history. It says nothing where no model or enricher has any. */
public final class HistoryFindings {
  private static final String CHECK = "history";

  private HistoryFindings() {}

  /** It creates no topic. */
  public static List<Finding> of(Deployment deployment) {
    try {
      EnrichStatus status = StatusTopic.read(deployment.cluster(), deployment.topics());
      HistoryPlan plan = status.plan();
      return plan == null ? List.of() : of(deployment, status, plan);
    } catch (KafkaException | LeafcastException failure) {
      return List.of(
          Finding.notChecked(
              CHECK, "the check did not finish: " + KafkaFailures.describe(failure), ""));
    }
  }

  private static List<Finding> of(Deployment deployment, EnrichStatus status, HistoryPlan plan) {
    var findings = new ArrayList<Finding>();
    Topics topics = deployment.topics();
    List<HistoryDefinition> inUse;
    try (var publisher = new Publisher(deployment.cluster(), topics)) {
      inUse = ReleasedHistories.read(publisher, System.currentTimeMillis()).inUse();
    }
    inUse.stream()
        .map(history -> HistoryPlan.uncovered(history, plan.groups()))
        .filter(Objects::nonNull)
        .findAny()
        .ifPresent(
            absent ->
                findings.add(
                    Finding.failed(
                        CHECK,
                        "a released version needs features that are not computed: "
                            + UserText.list(absent.names()),
                        "start leafcast enrich again, which adds them")));
    if (plan.isAttached()) {
      findings.add(
          Finding.notChecked(
              CHECK,
              "history is computed inside an application, whose progress is not known here",
              ""));
      return findings;
    }
    String id = plan.origin().applicationId();
    if (status.isRunning(deployment.cluster())) {
      findings.add(
          Finding.passed(
              CHECK,
              "%s computes %d features into %s"
                  .formatted(id, plan.servedIds().length, topics.enriched())));
    } else {
      String problem = id + " is not running, so nothing reaches " + topics.enriched();
      findings.add(
          new Finding(
              CHECK,
              inUse.isEmpty() ? Finding.Status.WARNING : Finding.Status.FAILED,
              problem,
              "leafcast enrich"));
    }
    List<String> cold = status.cold(feature -> true);
    if (!cold.isEmpty()) {
      findings.add(
          Finding.warning(
              CHECK,
              "these features are not yet warm: " + UserText.list(cold, 3),
              "leafcast send --warm-up DATA"));
    }
    return findings;
  }
}
