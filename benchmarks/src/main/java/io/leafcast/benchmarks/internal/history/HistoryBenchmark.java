package io.leafcast.benchmarks.internal.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.benchmarks.internal.streams.BenchmarkCluster;
import io.leafcast.benchmarks.internal.streams.Jobs;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.schemas.internal.json.JsonEventWriter;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Measures {@code leafcast enrich} and {@code leafcast train} as whole commands, on generated
 * payments.
 */
public final class HistoryBenchmark {

  private static final int MANY_CARDS = 1_000_000;
  private static final int BACKLOG = 2_000_000;
  private static final int HEAP = 512;
  private static final int TRAINING_ROWS = 100_000;
  private static final String TWO_KEYS = "--history-by=card,terminal";

  private final BenchmarkCluster brokers;
  private final Path folder;

  /** How the events' keys are spread. */
  private enum Load {
    BY_CARD("Partitioned by the only key"),
    ONE_PARTITION("Two keys, with labels, on one partition"),
    EVEN("Two keys, with labels"),
    HOT("Two keys, half of all events on one card"),
    MANY_KEYS("Two keys, 1,000,000 cards");

    private final String title;

    Load(String title) {
      this.title = title;
    }
  }

  public HistoryBenchmark(BenchmarkCluster brokers, Path folder) {
    this.brokers = brokers;
    this.folder = folder;
  }

  public void print(Report report) throws IOException, InterruptedException {
    Path two = defaults(List.of("card", "terminal"), true);
    Path one = defaults(List.of("card"), false);

    report.table(
        "History features, exactly once, on one thread",
        List.of("Events", "Engine", "Events a second"));
    for (Load load : Load.values()) {
      for (String engine :
          load == Load.HOT || load == Load.MANY_KEYS ? List.of("kafka-streams") : Jobs.ENGINES) {
        double rate = rate(load == Load.BY_CARD ? one : two, load, engine);
        report.row(List.of(load.title, engine, String.format(Locale.ROOT, "%,.0f", rate)));
      }
    }
  }

  /** The whole heap is resident from the start, so the rest is what lies outside it. */
  public void printMemory(Report report) throws IOException {
    Path model = defaults(List.of("card", "terminal"), true);
    report.table(
        "MiB after 1,000,000 events with ids, two keys and labels, on one partition",
        List.of("Engine", "Cards", "Live heap", "Outside the heap"));
    for (String engine : Jobs.ENGINES) {
      for (int cards : List.of(MANY_CARDS / 10, MANY_CARDS)) {
        Topics topics =
            fill("memory-" + engine + "-" + cards, Load.ONE_PARTITION, MANY_CARDS, cards);
        try (ChildJvm enrich = start(model, topics, engine, "--id-field=id");
            var status = new StatusTopic(brokers.cluster, topics)) {
          awaitDone(status, MANY_CARDS);
          long outside = enrich.resident() - HEAP;
          report.row(
              List.of(
                  engine,
                  String.format(Locale.ROOT, "%,d", cards),
                  Long.toString(enrich.liveHeap()),
                  Long.toString(outside)));
        } finally {
          brokers.delete(topics.events());
          brokers.delete(topics.enriched());
        }
      }
    }
  }

  /** The rounds are fixed, so that the work grows only with the rows. */
  public static void training(Path folder, Report report) throws IOException, InterruptedException {
    for (int rows : List.of(TRAINING_ROWS, 10 * TRAINING_ROWS)) {
      Path data = new PaymentStream(1, rows / 100).write(folder.resolve("payments.csv"), rows);
      int heap = rows / 400;
      double seconds =
          ChildJvm.timed(
              List.of("-Xmx" + heap + "m"),
              "train",
              data,
              "--label=fraud",
              "--time-column=time",
              TWO_KEYS,
              "--label-delay=7d",
              "--rounds=50",
              "--ignore=id",
              "--out",
              folder.resolve("trained.model"));
      report.line(
          String.format(
              Locale.ROOT,
              "Training on %,d rows in a heap of %,d MiB: %.0f s",
              rows,
              heap,
              seconds));
    }
  }

  private Path defaults(List<String> keys, boolean withLabels) {
    return Payments.modelWithAll(
        folder,
        Settings.NONE
            .withAll(HistorySettings.BY, keys)
            .with(HistorySettings.LABEL_DELAY, withLabels ? "7d" : null));
  }

  /**
   * The rate over the second half of a backlog, by the committed progress. Until then the JIT
   * compiler takes a core.
   */
  private double rate(Path model, Load load, String engine) throws IOException {
    int backlog = load == Load.BY_CARD ? 2 * BACKLOG : BACKLOG;
    Topics topics =
        fill(load + "-" + engine, load, backlog, load == Load.MANY_KEYS ? MANY_CARDS : 0);
    try (ChildJvm enrich = start(model, topics, engine, "--parallelism=1");
        var status = new StatusTopic(brokers.cluster, topics)) {
      long from = awaitDone(status, backlog / 2);
      long start = System.nanoTime();
      return (awaitDone(status, backlog) - from) * 1e9 / (System.nanoTime() - start);
    } finally {
      brokers.delete(topics.events());
      brokers.delete(topics.enriched());
    }
  }

  private ChildJvm start(Path model, Topics topics, String engine, String flag) throws IOException {
    return ChildJvm.leafcast(
        List.of("-Xms" + HEAP + "m", "-Xmx" + HEAP + "m", "-XX:+AlwaysPreTouch"),
        "enrich",
        model,
        flag,
        "--engine",
        engine,
        "--name",
        topics.name(),
        "--bootstrap-servers",
        brokers.cluster,
        "--state-dir",
        folder.resolve("state"));
  }

  private static long awaitDone(StatusTopic status, long events) {
    long deadline = System.nanoTime() + Duration.ofMinutes(10).toNanos();
    for (long done = 0; System.nanoTime() < deadline; status.poll()) {
      done = status.state().done().values().stream().mapToLong(offset -> offset).sum();
      if (done >= events) {
        return done;
      }
    }
    throw new IllegalStateException("enrich did not reach " + events + " events");
  }

  /**
   * Makes the topics and sends the events. With {@code cards} above 0, so many cards take turns.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The readers wait for every event.
  private Topics fill(String name, Load load, int events, int cards) {
    Topics topics = Topics.named(name);
    TopicSetup.prepare(brokers.cluster, topics, load == Load.ONE_PARTITION)
        .prepareEnriched(brokers.cluster, topics);
    var payments = new PaymentStream(2, Payments.CARDS);
    JsonEventWriter json = Payments.writer();
    try (var producer =
        brokers.cluster.producer(Map.of("batch.size", "65536", "linger.ms", "20"))) {
      for (int event = 0; event < events; event++) {
        String[] row = payments.next().toArray(String[]::new);
        row[2] =
            cards > 0
                ? "card-" + event % cards
                : load == Load.HOT && event % 2 == 0 ? "card-1" : row[2];
        producer.send(
            new ProducerRecord<>(
                topics.events(),
                load == Load.BY_CARD ? row[2].getBytes(UTF_8) : null,
                json.write(row)));
      }
    }
    return topics;
  }
}
