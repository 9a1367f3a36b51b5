package io.leafcast.cli.internal.doctor;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.registry.internal.RegistrySettings;
import io.leafcast.registry.internal.SchemaRegistry;
import io.leafcast.schemas.internal.wire.SchemaId;
import io.leafcast.service.internal.diagnosis.Blockers;
import io.leafcast.service.internal.diagnosis.ClusterView;
import io.leafcast.service.internal.diagnosis.Deadline;
import io.leafcast.service.internal.diagnosis.Finding;
import io.leafcast.service.internal.diagnosis.Reachability;
import java.time.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Checks whether a cluster can run Leafcast, with the checks of {@link Blockers} and more. */
public final class Doctor {
  private static final Duration TIME_FOR_ALL = Duration.ofSeconds(25);

  private Doctor() {}

  /** Runs every check, within about 30 s. {@code clock} is this machine's. */
  public static List<Finding> examine(Deployment deployment, String applicationId, Clock clock) {
    ApplicationIds.check(applicationId);
    Deadline deadline = Deadline.after(TIME_FOR_ALL);
    RegistrySettings registry =
        WireFormat.of(deployment.registry(), null, deployment.topics().scores())
            .registrySettings(deployment.cluster().settings());
    ExecutorService threads = Blockers.threads();
    try {
      Future<List<Finding>> ofRegistry = threads.submit(() -> List.of(checkRegistry(registry)));
      Reachability reach = Reachability.of(deployment.cluster(), threads, deadline.share(0.6));
      var findings = new ArrayList<>(reach.findings());
      if (reach.answering().isEmpty()) {
        findings.add(
            Finding.notChecked(
                "cluster",
                "version, transactions, offsets, replication, topics, rights and clock need a"
                    + " broker that answers",
                ""));
      } else {
        findings.add(reach.version());

        var topics = new ArrayList<>(Blockers.scorerTopics(deployment.topics()));
        topics.addAll(
            List.of(
                deployment.topics().enriched(),
                deployment.topics().enrichedStatus(),
                deployment.topics().labels(),
                deployment.topics().examples(),
                deployment.topics().metrics()));
        try (var view =
            new ClusterView(deployment.cluster(), reach, Blockers.withInternal(topics), deadline)) {
          Map<String, Supplier<List<Finding>>> checks =
              Blockers.progressChecks(view, deployment.topics(), applicationId);
          checks.put(
              "transaction timeout",
              () -> List.of(TransactionProbe.checkTimeout(view, applicationId)));
          checks.put("topics", () -> TopicSettings.check(view, deployment.topics()));
          checks.put("service", () -> ManagedService.check(view, deployment.topics()));
          checks.put("rights", () -> Rights.check(view, deployment, applicationId));
          checks.put(
              "clock", () -> List.of(ClockSkew.check(view, deployment.topics().events(), clock)));
          findings.addAll(Blockers.run(checks, threads, deadline));
        }
      }
      findings.addAll(Blockers.collect("registry", ofRegistry, deadline));
      return List.copyOf(findings);
    } finally {
      threads.shutdownNow();
    }
  }

  private static Finding checkRegistry(@Nullable RegistrySettings settings)
      throws InterruptedException {
    if (settings == null) {
      return Finding.notChecked("registry", "no registry is given", "");
    }
    try (var registry = SchemaRegistry.failingFast(settings)) {
      // The answer that no such schema exists is enough.
      registry.find(new SchemaId.Serial(Integer.MAX_VALUE), "doctor");
      return Finding.passed("registry", "the registry at " + settings + " answers a lookup");
    } catch (LeafcastException unusable) {
      return Finding.failed(
          "registry",
          String.valueOf(unusable.getMessage()),
          "start the registry or correct --schema-registry; its login and TLS settings go in"
              + " --kafka-config");
    }
  }
}
