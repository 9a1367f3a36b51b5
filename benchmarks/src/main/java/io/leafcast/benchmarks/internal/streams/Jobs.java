package io.leafcast.benchmarks.internal.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.checks.Overrides;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.Releases;
import io.leafcast.modeltopic.internal.publish.RolloutMode;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** Runs jobs against a {@link BenchmarkCluster}, and reads their measurements. */
public final class Jobs {
  public static final List<String> ENGINES = List.of("kafka-streams", "flink");

  /**
   * The number of events in the topic: enough that the fastest job is still busy after it has
   * warmed up.
   */
  private static final long BACKLOG = 20_000_000;

  private static final long EVENTS_FOR_MEMORY = 10_000_000;

  private static final int SWAPS = 3;
  private static final int SECONDS_BETWEEN_SWAPS = 5;
  private static final int LATENCY_EVENTS = 12_000;

  /** What the scoring thread did over some seconds. */
  public record Interval(double eventsASecond, double longestPauseMillis) {}

  private final BenchmarkCluster brokers;
  private final Path model;
  private int runs;

  public Jobs(BenchmarkCluster brokers, Path model) {
    this.brokers = brokers;
    this.model = model;
    try (var publisher = new Publisher(brokers.cluster, TimedJob.topics("first", "first"))) {
      publisher.publish(BenchmarkRows.imported(model), null);
    }
  }

  public double rate(TimedJob.Kind kind, String engine, WireFormat.Format format)
      throws IOException {
    return Double.parseDouble(run(kind, engine, format, BACKLOG));
  }

  public String memory(String engine) throws IOException {
    return run(TimedJob.Kind.MEMORY, engine, WireFormat.Format.AVRO, EVENTS_FOR_MEMORY);
  }

  private String run(TimedJob.Kind kind, String engine, WireFormat.Format format, long events)
      throws IOException {
    Topics topics = TimedJob.topics(format.name(), "run" + runs++);
    TopicSetup.prepare(brokers.cluster, topics);
    brokers.fill(topics.events(), format, events);
    try (ChildJvm job = start(kind, engine, format, topics, events)) {
      return job.line();
    } finally {
      brokers.delete(topics.scores());
    }
  }

  private ChildJvm start(
      TimedJob.Kind kind, String engine, WireFormat.Format format, Topics topics, long events)
      throws IOException {
    return ChildJvm.of(
        List.of(kind == TimedJob.Kind.MEMORY ? "-Xmx256m" : "-Xmx1g"),
        TimedJob.class,
        kind,
        engine,
        format,
        brokers.cluster,
        brokers.registry(),
        topics.events(),
        topics.name(),
        events,
        model,
        brokers.folder);
  }

  /**
   * Measures latency at 1,000 events a second. Returns p50 and p99 for a read_committed consumer,
   * and then for a read_uncommitted one.
   */
  @SuppressWarnings("FutureReturnValueIgnored") // The readers wait for every event.
  public List<Long> latency(String engine) throws IOException {
    Topics topics = TimedJob.topics("live" + runs, "run" + runs++);
    TopicSetup.prepare(brokers.cluster, topics);
    List<byte[]> events = Events.sample(WireFormat.Format.JSON);
    try (ChildJvm job = start(TimedJob.Kind.SERVING, engine, WireFormat.Format.JSON, topics, 0);
        KafkaProducer<byte[], byte[]> producer =
            brokers.cluster.producer(Map.of("linger.ms", "0"))) {
      var first = producer.send(new ProducerRecord<>(topics.events(), events.get(0)));
      Cluster.await(first);
      job.line();
      List<CompletableFuture<long[]>> readers =
          Stream.of("read_committed", "read_uncommitted")
              .map(
                  level ->
                      CompletableFuture.supplyAsync(
                          () -> delays(topics.scores(), level), task -> new Thread(task).start()))
              .toList();
      long start = System.nanoTime();
      for (int event = 1; event < LATENCY_EVENTS; event++) {
        LockSupport.parkNanos(start + event * 1_000_000L - System.nanoTime());
        producer.send(new ProducerRecord<>(topics.events(), events.get(event)));
      }
      return readers.stream()
          .map(CompletableFuture::join)
          .flatMap(delays -> Stream.of(delays[delays.length / 2], delays[delays.length * 99 / 100]))
          .toList();
    }
  }

  /** Returns the sorted latencies, without the first third, during which the job warms up. */
  private long[] delays(String topic, String isolation) {
    var delays = new ArrayList<Long>();
    Pattern time = Pattern.compile("\"eventTime\":(\\d+)");
    try (KafkaConsumer<byte[], byte[]> consumer =
        brokers.cluster.consumer(
            Map.of("isolation.level", isolation, "auto.offset.reset", "earliest"))) {
      consumer.assign(
          consumer.partitionsFor(topic).stream()
              .map(each -> new TopicPartition(topic, each.partition()))
              .toList());
      while (delays.size() < LATENCY_EVENTS) {
        for (ConsumerRecord<byte[], byte[]> score : consumer.poll(Duration.ofSeconds(1))) {
          time.matcher(new String(score.value(), UTF_8))
              .results()
              .forEach(
                  found -> delays.add(System.currentTimeMillis() - Long.parseLong(found.group(1))));
        }
      }
    }
    return delays.stream().skip(LATENCY_EVENTS / 3).mapToLong(delay -> delay).sorted().toArray();
  }

  /**
   * Measures one interval without model swaps, and one with them. Each swap is to a version that is
   * not loaded yet.
   */
  public List<Interval> swap(Path large) throws IOException {
    String name = "swap" + runs++;
    try (var publisher = new Publisher(brokers.cluster, Topics.named(name))) {
      Model imported = BenchmarkRows.imported(large);
      // Releases this far ahead store the versions, and never take effect.
      IntStream.rangeClosed(0, SWAPS)
          .forEach(version -> publisher.publish(imported, Instant.now().plus(Duration.ofDays(1))));
      new Releases(publisher, Overrides.NONE).promote(1, null, RolloutMode.NONE);
      try (ChildJvm loop =
          ChildJvm.of(List.of("-Xmx1g"), ScoringLoop.class, brokers.cluster, name)) {
        measureInterval(loop, SECONDS_BETWEEN_SWAPS, second -> {});
        Interval quiet = measureInterval(loop, SWAPS * SECONDS_BETWEEN_SWAPS, second -> {});
        return List.of(
            quiet,
            measureInterval(
                loop,
                SWAPS * SECONDS_BETWEEN_SWAPS,
                second -> {
                  if (second % SECONDS_BETWEEN_SWAPS == 0) {
                    new Releases(publisher, Overrides.NONE)
                        .promote(2 + second / SECONDS_BETWEEN_SWAPS, null, RolloutMode.NONE);
                  }
                }));
      }
    }
  }

  private static Interval measureInterval(ChildJvm loop, int seconds, IntConsumer beforeEach)
      throws IOException {
    double events = 0;
    double longest = 0;
    for (int second = 0; second < seconds; second++) {
      beforeEach.accept(second);
      String[] figures = loop.line().split(" ", -1);
      events += Long.parseLong(figures[0]);
      longest = Math.max(longest, Long.parseLong(figures[1]) / 1e6);
    }
    return new Interval(events / seconds, longest);
  }
}
