package io.leafcast.benchmarks.internal.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.benchmarks.internal.streams.BenchmarkCluster;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.publish.Publisher;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * Measures the CPU time of {@code leafcast monitor} beside that of {@code leafcast score}, and its
 * disk.
 */
public final class MonitorBenchmark {
  private static final int EVENTS = 2_000_000;
  private static final int EVENTS_A_MILLISECOND = 5;
  private static final int TRAINING_ROWS = 40_000;
  private static final ObjectMapper JSON = new ObjectMapper();

  /**
   * One line of the table.
   *
   * @param labelled the share of events that get a label
   * @param ageDays how old the events are
   */
  private record Load(
      String title, String labelWait, int ageDays, double labelled, boolean withFeatures) {}

  private static final List<Load> LOADS =
      List.of(
          new Load("Clicks, a tenth labelled", "10m", 1, 0.1, false),
          new Load("The same, with features", "10m", 1, 0.1, true),
          new Load("Every event labelled", "10m", 1, 1, false),
          new Load("Fraud, on day 31 of a wait of 60", "60d", 31, 0.002, false),
          new Load("The same, with features", "60d", 31, 0.002, true));

  private final BenchmarkCluster brokers;
  private final Path folder;

  public MonitorBenchmark(BenchmarkCluster brokers, Path folder) {
    this.brokers = brokers;
    this.folder = folder;
  }

  public void print(Report report) throws IOException, InterruptedException {
    Path rows = folder.resolve("clicks.csv");
    Path file = folder.resolve("clicks.model");
    ClickStream.write(rows, 1, TRAINING_ROWS, false);
    ChildJvm.timed(
        List.of(),
        "train",
        rows,
        "--label=" + ClickStream.LABEL,
        "--rounds=126",
        "--validation-share=0",
        "--out=" + file);
    Model model = Model.load(file);
    report.table(
        "Microseconds of CPU for each event, with " + model.treeCount() + " trees",
        List.of("Load", "Scorer", "Monitor", "Ratio", "Bytes on disk for a waiting score"));
    for (Load load : LOADS) {
      report.row(
          measure(load, model, Deployment.of(brokers.cluster, "load" + LOADS.indexOf(load))));
    }
  }

  private List<?> measure(Load load, Model model, Deployment site)
      throws IOException, InterruptedException {
    fill(load, model, site);
    Path state = folder.resolve(site.topics().name());
    List<Object> flags =
        List.of(
            "--name",
            site.topics().name(),
            "--bootstrap-servers",
            brokers.cluster,
            "--state-dir",
            state);
    double scorer;
    try (ChildJvm score =
            start(flags, "score", "--id-field=id", "--with-features=" + load.withFeatures());
        var events = new Offsets(brokers.cluster, site.topics().events())) {
      while (events.committed(ApplicationIds.ofScorer(site.topics().name())).values().stream()
              .mapToLong(offset -> offset)
              .sum()
          < EVENTS) {
        score.endsWithin(Duration.ofMillis(200));
      }
      scorer = (double) score.cpuTime().toNanos() / 1000 / EVENTS;
    }
    boolean waits = load.ageDays() > 1;
    try (ChildJvm monitor =
            start(
                flags,
                "monitor",
                "--port=0",
                "--second-label=ignore",
                "--label-wait",
                load.labelWait());
        var metrics = new TopicReader(brokers.cluster, site.topics().metrics(), null, null)) {
      for (long measured = 0; measured < EVENTS && !monitor.endsWithin(Duration.ZERO); ) {
        for (ConsumerRecord<byte[], byte[]> record : metrics.poll()) {
          JsonNode json = JSON.readTree(record.value());
          boolean isLastEarly =
              json.at("/early/labelAge").asLong() == Duration.ofDays(30).toMillis();
          measured += (isLastEarly ? json.path("early") : json).path("labelled").asLong();
        }
      }
      double own = (double) monitor.cpuTime().toNanos() / 1000 / EVENTS;
      return List.of(
          load.title(),
          String.format(Locale.ROOT, "%.1f", scorer),
          String.format(Locale.ROOT, "%.1f", own),
          String.format(Locale.ROOT, "%.2f", own / scorer),
          waits ? FileUtils.sizeOfDirectory(state.toFile()) / EVENTS : "");
    } finally {
      Stream.of(
              site.topics().events(),
              site.topics().scores(),
              site.topics().labels(),
              site.topics().examples())
          .forEach(brokers::delete);
    }
  }

  private static ChildJvm start(List<Object> flags, Object... command) throws IOException {
    return ChildJvm.leafcast(
        List.of("-Xmx1g"), Stream.concat(Stream.of(command), flags.stream()).toArray());
  }

  @SuppressWarnings("FutureReturnValueIgnored") // The measurement waits for every event.
  private void fill(Load load, Model model, Deployment site) {
    Stream.of(site.topics().events(), site.topics().labels())
        .forEach(topic -> brokers.create(topic, Map.of("retention.ms", "-1")));
    site.prepare();
    try (var publisher = new Publisher(brokers.cluster, site.topics());
        var producer = brokers.cluster.producer(Map.of("batch.size", "65536", "linger.ms", "20"))) {
      publisher.publish(model, null);
      var clicks = new ClickStream(2, false);
      var random = new SplittableRandom(1);
      long start = Instant.now().minus(Duration.ofDays(load.ageDays())).toEpochMilli();
      for (int id = 0; id < EVENTS; id++) {
        long time = start + id / EVENTS_A_MILLISECOND;
        ObjectNode event = JSON.createObjectNode().put("id", "event-" + id);
        List<String> cells = clicks.next();
        IntStream.range(0, cells.size())
            .forEach(column -> event.put(ClickStream.COLUMNS.get(column), cells.get(column)));
        String label = load.labelled() < 1 ? "1" : event.path(ClickStream.LABEL).asText();
        producer.send(
            new ProducerRecord<>(
                site.topics().events(),
                null,
                time,
                null,
                event.without(ClickStream.LABEL).toString().getBytes(UTF_8)));
        if (random.nextDouble() < load.labelled()) {
          producer.send(
              new ProducerRecord<>(
                  site.topics().labels(),
                  null,
                  time + 1000,
                  ("event-" + id).getBytes(UTF_8),
                  ("{\"label\":" + label + "}").getBytes(UTF_8)));
        }
      }
    }
  }
}
