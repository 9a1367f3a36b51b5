package io.leafcast.benchmarks.internal.history;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.benchmarks.internal.streams.BenchmarkCluster;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.schemas.internal.json.JsonEventWriter;
import io.leafcast.schemas.internal.json.JsonScoreReader;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;

/**
 * The time from an event to its committed score, for a model with two keys and labels, beside the
 * last release. Both run {@code enrich} and {@code score} on Kafka Streams, with a model that the
 * release has trained.
 */
public final class HistoryLatency {
  private static final int CARDS = 2000;
  private static final int EVENTS = 30_000;
  private static final long NANOS_APART = 2_000_000;
  private static final List<String> HEAP = List.of("-Xmx512m");

  private final BenchmarkCluster brokers;
  private final Path folder;

  private interface Build {
    ChildJvm start(Object... args) throws IOException;
  }

  public HistoryLatency(BenchmarkCluster brokers, Path folder) {
    this.brokers = brokers;
    this.folder = folder;
  }

  public void print(String release, Report report) throws IOException, InterruptedException {
    Path home = ChildJvm.buildRelease(release);
    Build released = args -> ChildJvm.released(home, HEAP, args);
    Build current = args -> ChildJvm.leafcast(HEAP, args);
    Path model = Payments.train(home.resolve("bin/leafcast"), folder);
    report.table(
        "Milliseconds from an event to its committed score, at 500 events a second",
        List.of("Build", "Partitions", "p50", "p99"));
    report.row(delays(release, released, model, true));
    report.row(delays("this", current, model, true));
    report.row(delays("this", current, model, false));
  }

  /** From the broker's stamp to a reader of committed scores, over the second half. */
  private List<String> delays(String name, Build build, Path model, boolean hasOnePartition)
      throws IOException, InterruptedException {
    Topics topics = Topics.named("latency-" + name + "-" + hasOnePartition);
    TopicSetup setup = TopicSetup.prepare(brokers.cluster, topics, hasOnePartition);
    String named = "--name=" + topics.name();
    String servers = "--bootstrap-servers=" + brokers.cluster;
    String state = "--state-dir=" + folder.resolve(topics.name());
    build.start("enrich", model, named, servers, state, "--until=now").seconds("");
    build.start("publish", model, named, servers).seconds("");
    try (ChildJvm enrich = build.start("enrich", model, named, servers, state);
        ChildJvm scorer =
            build.start("score", "--enriched", "--id-field=id", named, servers, state);
        var producer = brokers.cluster.producer(Map.of("linger.ms", "0"));
        var scores = new TopicReader(brokers.cluster, topics.scores(), null, null)) {
      var payments = new PaymentStream(2, CARDS);
      send(producer, topics, payments, 1);
      while (scores.poll().isEmpty()) {
        requireRunning(enrich, scorer);
      }
      new Thread(() -> send(producer, topics, payments, EVENTS)).start();
      var delays = new ArrayList<Long>();
      while (delays.size() < EVENTS) {
        requireRunning(enrich, scorer);
        scores
            .poll()
            .forEach(
                score ->
                    delays.add(
                        System.currentTimeMillis()
                            - JsonScoreReader.read(score.value()).orElseThrow().eventTime));
      }
      List<Long> sorted = delays.stream().skip(EVENTS / 2).sorted().toList();
      return Stream.of(
              name,
              setup.events().partitions(),
              sorted.get(sorted.size() / 2),
              sorted.get(sorted.size() * 99 / 100))
          .map(String::valueOf)
          .toList();
    }
  }

  /** Each payment says that it is no fraud, and a fraud's label follows by id. */
  @SuppressWarnings("FutureReturnValueIgnored") // The reader waits for every event.
  private static void send(
      Producer<byte[], byte[]> producer, Topics topics, PaymentStream payments, int events) {
    JsonEventWriter json = Payments.writer();
    long start = System.nanoTime();
    for (int event = 0; event < events; event++) {
      String[] row = payments.next().toArray(String[]::new);
      String label = row[row.length - 1];
      row[row.length - 1] = "0";
      LockSupport.parkNanos(start + event * NANOS_APART - System.nanoTime());
      producer.send(new ProducerRecord<>(topics.events(), json.write(row)));
      if (label.equals("1")) {
        producer.send(
            new ProducerRecord<>(topics.labels(), row[0].getBytes(UTF_8), label.getBytes(UTF_8)));
      }
    }
  }

  private static void requireRunning(ChildJvm enrich, ChildJvm scorer)
      throws IOException, InterruptedException {
    if (enrich.endsWithin(Duration.ZERO) || scorer.endsWithin(Duration.ZERO)) {
      throw new IOException("a service ended early");
    }
  }
}
