package io.leafcast.benchmarks.internal.history;

import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.benchmarks.internal.harness.Spread;
import io.leafcast.benchmarks.internal.streams.BenchmarkCluster;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;

/**
 * The count and the mean amount of each card and each terminal, over three windows, for every
 * payment and exactly once: by Leafcast, and written plainly for each engine.
 */
public record HistoryPeers(BenchmarkCluster brokers, Path folder, Path launcher) {
  static final List<String> KEYS = List.of("card", "terminal");
  static final List<Integer> DAYS = List.of(1, 7, 30);

  private static final int EVENTS = 1_000_000;
  private static final Duration WARM_UP = Duration.ofSeconds(10);
  private static final Duration MEASUREMENT = Duration.ofSeconds(6);
  private static final List<String> HEAP = List.of("-Xmx4g");

  private enum Contender {
    LEAFCAST("Leafcast"),
    HOPPING_WINDOWS("Kafka Streams' hopping windows"),
    OVER_WINDOWS("Flink SQL's OVER windows");

    private final String title;

    Contender(String title) {
      this.title = title;
    }
  }

  public void print(Report report) throws IOException, InterruptedException {
    Path model = model();
    checkPeers(model);
    String events = Payments.send(brokers.cluster, "payments", Payments.CARDS, EVENTS).events();
    report.table("Counts and means of two keys", List.of("Written with", "Events a second"));
    var rates = new EnumMap<Contender, List<Double>>(Contender.class);
    for (int start = 0; start < Spread.STARTS; start++) {
      for (Contender each : Contender.values()) {
        Topics topics = Topics.named(each + "-" + start);
        try (ChildJvm job = start(each, model, events, topics)) {
          rates.computeIfAbsent(each, first -> new ArrayList<>()).add(rate(job, topics.enriched()));
        }
        brokers.delete(topics.enriched());
      }
    }
    rates.forEach((each, all) -> report.row(List.of(each.title, Spread.of(all).text(0))));
    List<Double> medians = rates.values().stream().map(all -> Spread.of(all).median()).toList();
    report.ratio("historyVsHoppingWindows", medians.get(0) / medians.get(1));
    report.ratio("historyVsOverWindows", medians.get(0) / medians.get(2));
  }

  private void checkPeers(Path model) throws IOException, InterruptedException {
    var check = new PeerCheck(brokers.cluster);
    for (Contender peer : List.of(Contender.HOPPING_WINDOWS, Contender.OVER_WINDOWS)) {
      Topics topics = Topics.named(peer + "-checked");
      try (ChildJvm job = start(peer, model, check.events, topics)) {
        check.require(
            job,
            topics.enriched(),
            peer == Contender.OVER_WINDOWS
                ? (time, length) -> time - length
                : HoppingWindows::start);
      }
    }
  }

  /** Training may drop a feature, so the model is made to have them all. */
  private Path model() {
    var features = new ArrayList<String>();
    for (String key : KEYS) {
      for (int days : DAYS) {
        features.add("count by %s over %dd".formatted(key, days));
        features.add("mean(amount) by %s over %dd".formatted(key, days));
      }
    }
    return Payments.modelWithAll(folder, Settings.NONE.withAll(HistorySettings.FEATURES, features));
  }

  private ChildJvm start(Contender contender, Path model, String events, Topics topics)
      throws IOException {
    Path state = folder.resolve(topics.name());
    if (contender == Contender.LEAFCAST) {
      TopicSetup.prepare(brokers.cluster, topics, true).prepareEnriched(brokers.cluster, topics);
      return ChildJvm.launched(
          launcher,
          "enrich",
          model,
          "--name=" + topics.name(),
          "--events-topic=" + events,
          "--bootstrap-servers=" + brokers.cluster,
          "--state-dir=" + state);
    }
    brokers.createOrdered(topics.enriched());
    return ChildJvm.of(
        HEAP,
        contender == Contender.OVER_WINDOWS ? OverWindows.class : HoppingWindows.class,
        brokers.cluster,
        events,
        topics.enriched(),
        state);
  }

  /** A slow job is timed for some seconds after warming up, and a fast one on the second half. */
  private double rate(ChildJvm job, String output) throws IOException, InterruptedException {
    try (var written = new Offsets(brokers.cluster, output)) {
      await(job, written, 1, Duration.ofMinutes(2));
      long from = await(job, written, EVENTS / 2, WARM_UP);
      long start = System.nanoTime();
      return (await(job, written, EVENTS - EVENTS / 20, MEASUREMENT) - from)
          * 1e9
          / (System.nanoTime() - start);
    }
  }

  /** Returns the count of written records, once it is high enough or the time is over. */
  private static long await(ChildJvm job, Offsets written, long count, Duration most)
      throws IOException, InterruptedException {
    long deadline = System.nanoTime() + most.toNanos();
    long end;
    do {
      ChildJvm.requireRunning(List.of(job));
      end = written.latest().values().stream().mapToLong(offset -> offset).sum();
    } while (end < count && System.nanoTime() < deadline);
    return end;
  }
}
