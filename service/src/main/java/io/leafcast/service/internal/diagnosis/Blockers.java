package io.leafcast.service.internal.diagnosis;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.clients.Threads;
import io.leafcast.kafka.internal.topics.Topics;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InterruptException;

/**
 * Finds the faults of a cluster that can explain a stall. The checks run side by side against one
 * deadline, so that one that gets no answer takes no time from the others.
 */
public final class Blockers {
  private static final Duration TIME_FOR_BLOCKERS = Duration.ofSeconds(9);
  private static final Duration TIME_TO_REPORT = Duration.ofMillis(500);

  private Blockers() {}

  /**
   * Returns the failures that can explain why scoring makes no progress, within about 10 s. It only
   * reads, and throws nothing for Kafka's failures. If the thread is interrupted, it returns
   * nothing and leaves the flag set.
   */
  public static List<Finding> find(Cluster cluster, Topics topics, String applicationId) {
    Deadline deadline = Deadline.after(TIME_FOR_BLOCKERS);
    ExecutorService threads = threads();
    var findings = new ArrayList<Finding>();
    try {
      Reachability reach = Reachability.of(cluster, threads, deadline.share(0.8));
      findings.addAll(reach.findings());
      if (!reach.answering().isEmpty()) {
        try (var view =
            new ClusterView(cluster, reach, withInternal(scorerTopics(topics)), deadline)) {
          findings.addAll(run(progressChecks(view, topics, applicationId), threads, deadline));
        }
      }
    } catch (KafkaException unfinished) {
      // What was found before it still holds.
    } finally {
      threads.shutdownNow();
    }
    return Thread.currentThread().isInterrupted()
        ? List.of()
        : findings.stream().filter(Finding::isFailure).toList();
  }

  public static Map<String, Supplier<List<Finding>>> progressChecks(
      ClusterView view, Topics topics, String applicationId) {
    var checks = new LinkedHashMap<String, Supplier<List<Finding>>>();
    checks.put(
        "replication",
        () ->
            scorerTopics(topics).stream()
                .flatMap(topic -> Replication.check(view, topic).stream())
                .toList());
    checks.put("offsets", () -> Coordinator.OFFSETS.check(view, applicationId));
    checks.put("transactions", () -> Coordinator.TRANSACTIONS.check(view, applicationId));
    return checks;
  }

  public static List<Finding> run(
      Map<String, Supplier<List<Finding>>> checks, ExecutorService threads, Deadline deadline) {
    var running = new LinkedHashMap<String, Future<List<Finding>>>();
    checks.forEach((name, check) -> running.put(name, threads.submit(check::get)));
    var findings = new ArrayList<Finding>();
    running.forEach((name, pending) -> findings.addAll(collect(name, pending, deadline)));
    return findings;
  }

  public static List<Finding> collect(
      String check, Future<List<Finding>> pending, Deadline deadline) {
    try {
      return new Deadline(deadline.nanos() + TIME_TO_REPORT.toNanos()).await(pending);
    } catch (InterruptException interrupted) {
      throw interrupted;
    } catch (KafkaException unfinished) {
      return List.of(
          Finding.notChecked(
              check, "the check did not finish: " + KafkaFailures.describe(unfinished), ""));
    }
  }

  public static List<String> scorerTopics(Topics topics) {
    return List.of(topics.models(), topics.events(), topics.scores(), topics.deadLetters());
  }

  public static List<String> withInternal(List<String> topics) {
    return Stream.concat(
            topics.stream(), Stream.of(Coordinator.values()).map(coordinator -> coordinator.topic))
        .distinct()
        .toList();
  }

  /** The threads are daemons, since a lookup of a host name cannot be interrupted. */
  public static ExecutorService threads() {
    return Executors.newCachedThreadPool(work -> Threads.daemon("doctor", work));
  }
}
