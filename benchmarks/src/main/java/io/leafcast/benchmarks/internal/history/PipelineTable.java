package io.leafcast.benchmarks.internal.history;

import io.leafcast.benchmarks.internal.harness.Builds;
import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.benchmarks.internal.streams.BenchmarkCluster;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.modeltopic.internal.publish.Publisher;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;

/**
 * Times the commands that work on payments with history, beside the last release. This build is
 * given the events' ids, so it also recognises repeats and can join labels, which the release's
 * enrich does not.
 */
public final class PipelineTable {
  private static final int EVENTS = 1_000_000;
  private static final int EVENTS_OF_A_RUN = 500_000;
  private static final int MANY_CARDS = 1_000_000;
  private static final String IDS = "--id-field=id";
  private static final List<String> MONITORING = List.of("--port=0", "--label-wait=10s");

  private final BenchmarkCluster brokers;
  private final Path state;
  private final Builds builds;
  private final Path model;
  private int runs;

  /** The release trains the model, so that both can read it. */
  public PipelineTable(BenchmarkCluster brokers, Path folder, Builds builds)
      throws IOException, InterruptedException {
    this.brokers = brokers;
    this.builds = builds;
    state = folder.resolve("state");
    model = Payments.train(builds.released(), folder);
  }

  public void printEnrich(Report report) throws IOException, InterruptedException {
    Builds.startTable(report, "Seconds to enrich 1,000,000 payments by two keys, with labels");
    Topics few = Payments.send(brokers.cluster, "few", Payments.CARDS, EVENTS);
    builds.compare(report, "enrich", launcher -> enrich(launcher, few, "kafka-streams"));
    builds.compare(report, "enrichOnFlink", launcher -> enrich(launcher, few, "flink"));
    Topics many = Payments.send(brokers.cluster, "many", MANY_CARDS, EVENTS);
    builds.compare(report, "enrichManyCards", launcher -> enrich(launcher, many, "kafka-streams"));
  }

  public void printRun(Report report) throws IOException, InterruptedException {
    Builds.startTable(report, "Microseconds of CPU for a payment's history, score and example");
    builds.compare(report, "runCpu", this::run);
  }

  private double enrich(Path launcher, Topics events, String engine)
      throws IOException, InterruptedException {
    Topics topics = Topics.named("run" + runs++);
    try {
      return ChildJvm.launched(
              launcher,
              "enrich",
              model,
              flags(topics),
              "--events-topic=" + events.events(),
              "--engine=" + engine,
              launcher.equals(builds.current()) ? List.of(IDS) : List.of(),
              "--until=now")
          .seconds("1,000,000 enriched");
    } finally {
      clear(topics.enriched());
    }
  }

  /** The release needs three services for what is one command here. Their starts count too. */
  private double run(Path launcher) throws IOException, InterruptedException {
    Topics topics = Topics.named("run" + runs++);
    List<String> flags = flags(topics);
    TopicSetup.prepare(brokers.cluster, topics, true);
    var services = new ArrayList<ChildJvm>();
    try {
      if (launcher.equals(builds.current())) {
        services.add(ChildJvm.launched(launcher, "run", model, flags, IDS, MONITORING));
      } else {
        ChildJvm.launched(launcher, "enrich", model, flags, "--until=now").seconds("");
        ChildJvm.launched(launcher, "publish", model, flags.subList(0, 2)).seconds("");
        services.add(ChildJvm.launched(launcher, "enrich", model, flags));
        services.add(ChildJvm.launched(launcher, "score", "--enriched", flags, IDS));
        services.add(ChildJvm.launched(launcher, "monitor", flags, MONITORING));
      }
      awaitExamples(topics, services);
      return services.stream().mapToDouble(each -> each.cpuTime().toNanos() / 1e3).sum()
          / EVENTS_OF_A_RUN;
    } finally {
      for (ChildJvm service : services) {
        service.close();
      }
      clear(topics.events(), topics.enriched(), topics.scores(), topics.examples());
    }
  }

  private void awaitExamples(Topics topics, List<ChildJvm> services)
      throws IOException, InterruptedException {
    try (var models = new Publisher(brokers.cluster, topics);
        var examples = new Offsets(brokers.cluster, topics.examples())) {
      while (models.history().releases().isEmpty()) {
        ChildJvm.requireRunning(services);
      }
      Publisher.awaitEffect();
      Payments.send(brokers.cluster, topics.name(), Payments.CARDS, EVENTS_OF_A_RUN);
      while (examples.latest().values().stream().mapToLong(end -> end).sum() < EVENTS_OF_A_RUN) {
        ChildJvm.requireRunning(services);
      }
    }
  }

  private List<String> flags(Topics topics) {
    return List.of(
        "--name=" + topics.name(),
        "--bootstrap-servers=" + brokers.cluster,
        "--state-dir=" + state);
  }

  private void clear(String... topics) {
    Stream.of(topics).forEach(brokers::delete);
    FileUtils.deleteQuietly(state.toFile());
  }
}
