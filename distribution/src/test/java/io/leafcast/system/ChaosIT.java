package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.modeltopic.ModelTopic;
import io.leafcast.modeltopic.Rollout;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.awaitility.core.ConditionTimeoutException;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * While events, releases and canaries flow on three brokers, it kills and pauses brokers and
 * scorers, of which every other is a leafcast run, overlaps them, rescales and changes engine. The
 * seed chooses the mishaps. {@code -Dchaos.seeds=20} runs the seeds 1 to 20.
 */
@Tag("slow")
@Timeout(900)
class ChaosIT {
  private static final int MISHAPS = Integer.getInteger("chaos.mishaps", 4);

  /** Longer than a broker's session and than a scorer's, so that the others give up on it. */
  private static final Duration LONG_PAUSE = Duration.ofSeconds(12);

  private static ThreeBrokers brokers;

  private final List<Child> started = new ArrayList<>();
  private final AtomicBoolean flowing = new AtomicBoolean(true);
  private Site site;
  private HistorySite history;
  private Random random;
  private Child scorer;

  enum Mishap {
    KILL_BROKER,
    PAUSE_BROKER,
    KILL_SCORER,
    PAUSE_SCORER,
    OVERLAP_SCORERS
  }

  @BeforeAll
  static void startBrokers(@TempDir Path folder) throws Exception {
    brokers = new ThreeBrokers(folder);
  }

  @AfterAll
  static void stopBrokers() {
    brokers.close();
  }

  @AfterEach
  void stop() {
    flowing.set(false);
    started.forEach(Child::close);
    site.close();
  }

  static LongStream seeds() {
    return LongStream.rangeClosed(Long.getLong("chaos.first", 1), Long.getLong("chaos.seeds", 1));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void noScoreIsLostRepeatedOrDifferent(long seed, @TempDir Path folder) throws Exception {
    random = new Random(Hashes.mix(seed));
    site = new Site(brokers.bootstrapServers(), folder);
    site.publish();
    List<Mishap> mishaps = chooseMishaps();
    Future<?> events = inBackground(Duration.ofMillis(50), this::sendEvents);
    Future<?> releases =
        inBackground(Duration.ofSeconds(1), releaser(new Random(random.nextLong())));
    runThrough(mishaps);
    events.get();
    releases.get();

    int sent = site.read(site.topics.events()).size();
    site.awaitCount(site.topics.scores(), sent);
    scorer.terminate().succeed();
    try (Child last = site.startPipeline("kafka-streams", "state0")) {
      site.awaitCount(site.topics.examples(), sent);
      last.terminate().succeed();
    }
    assertThat(site.read(site.topics.examples()).size()).as("examples").isEqualTo(sent);
    site.scoreAll("kafka-streams");
    site.scoreAll(
        "kafka-streams",
        "--application-id",
        site.name + "-replay",
        "--scores-topic",
        site.name + "-replay");
    Map<String, JsonNode> live = site.scores(site.topics.scores());
    Map<String, JsonNode> replay = site.scores(site.name + "-replay");
    assertThat(live.size()).as("scores").isEqualTo(sent);
    live.forEach((id, score) -> assertThat(score).isEqualTo(replay.get(id)));
    long releasesUsed =
        live.values().stream().map(score -> score.get("release")).distinct().count();
    assertThat(releasesUsed).isGreaterThan(1);
    System.out.printf("Seed %d: %d events, %d releases, %s%n", seed, sent, releasesUsed, mishaps);
  }

  /** The same mishaps strike enrich, which then stands in the scorer's place. */
  @ParameterizedTest
  @MethodSource("seeds")
  void noHistoryIsLostRepeatedOrDifferent(long seed, @TempDir Path folder) throws Exception {
    random = new Random(Hashes.mix(~seed));
    site = new Site(brokers.bootstrapServers(), folder);
    history = new HistorySite(site);
    List<Mishap> mishaps = chooseMishaps();
    Future<?> events =
        inBackground(Duration.ofMillis(50), () -> history.send(9, event -> event % 3));
    runThrough(mishaps);
    events.get();
    history.awaitEnriched();
    scorer.terminate().succeed();

    assertThatCode(() -> history.assertEnrichedOnce(HistorySite.TWO_KEYS))
        .as(this::logs)
        .doesNotThrowAnyException();
    System.out.printf(
        "History, seed %d: %d events, %s%n", seed, site.read(site.topics.events()).size(), mishaps);
  }

  private List<Mishap> chooseMishaps() {
    var kinds = new ArrayList<>(List.of(Mishap.values()));
    Collections.shuffle(kinds, random);
    return IntStream.range(0, MISHAPS).mapToObj(step -> kinds.get(step % kinds.size())).toList();
  }

  /** Starts the scorer, strikes it with each mishap once it makes progress, and ends the flow. */
  private void runThrough(List<Mishap> mishaps) throws Exception {
    scorer = startScorer();
    for (Mishap mishap : mishaps) {
      awaitProgress();
      suffer(mishap);
    }
    awaitProgress();
    flowing.set(false);
  }

  private void suffer(Mishap mishap) throws Exception {
    int broker = random.nextInt(ThreeBrokers.COUNT);
    Child before = scorer;
    switch (mishap) {
      case KILL_BROKER -> {
        brokers.node(broker).close();
        try {
          awaitProgress();
        } finally {
          brokers.start(broker);
        }
        brokers.node(broker).awaitText("Kafka Server started");
      }
      case PAUSE_BROKER -> whilePaused(brokers.node(broker), () -> {});
      case KILL_SCORER -> {
        before.close();
        scorer = startScorer();
      }
      case PAUSE_SCORER -> {
        scorer = startScorer();
        whilePaused(before, this::awaitProgress);
        awaitProgress();
        before.terminate().succeed();
      }
      case OVERLAP_SCORERS -> {
        scorer = startScorer();
        Site.patiently()
            .until(() -> scorer.err().matches("(?s).*(Standing by|Scoring |Enriching ).*"));
        awaitProgress();
        before.terminate().succeed();
      }
    }
    Topics topics = site.topics;
    ThreeBrokers.awaitInSync(
        site,
        topics.models(),
        topics.events(),
        topics.scores(),
        "__consumer_offsets",
        "__transaction_state");
  }

  /** The length of the pause is the mishap, so it is a time and not a condition. */
  private static void whilePaused(Child process, Runnable meanwhile) throws Exception {
    process.pause();
    try {
      Instant end = Instant.now().plus(LONG_PAUSE);
      meanwhile.run();
      Site.patiently().until(() -> Instant.now().isAfter(end));
    } finally {
      process.resume();
    }
  }

  /** On either engine, at any parallelism, and in one of two folders. */
  private Child startScorer() throws IOException {
    String engine = random.nextBoolean() ? "flink" : "kafka-streams";
    String state = "state" + random.nextInt(2);
    List<String> threads = Child.words("--parallelism", 1 + random.nextInt(3));
    Child child =
        history == null
            ? startScoring(engine, state, threads)
            : Child.leafcast(
                site.folder, history.enrich(engine, state, HistorySite.TWO_KEYS), threads);
    started.add(child);
    return child;
  }

  /** Every other scorer is a whole pipeline, the first included. */
  private Child startScoring(String engine, String state, List<String> threads) throws IOException {
    return started.size() % 2 == 0
        ? site.startPipeline(engine, state, threads, "--label-wait", "1s")
        : site.startScorer(engine, state, threads);
  }

  /** Waits until some scorer has committed an event that was sent after this call began. */
  private void awaitProgress() {
    Instant begun = Instant.now();
    try (Admin admin = site.cluster.impatientAdmin()) {
      var first = new TopicPartition(site.topics.events(), 0);
      Site.patiently()
          .pollInterval(Duration.ofMillis(500))
          .ignoreExceptions()
          .until(
              () -> {
                long sentSince =
                    admin
                        .listOffsets(Map.of(first, OffsetSpec.forTimestamp(begun.toEpochMilli())))
                        .all()
                        .get()
                        .get(first)
                        .offset();
                long committed =
                    history != null
                        ? StatusTopic.read(site.cluster, site.topics).done(0)
                        : admin
                            .listConsumerGroupOffsets("leafcast-" + site.name)
                            .partitionsToOffsetAndMetadata()
                            .get()
                            .get(first)
                            .offset();
                return !scorer.isAlive() || (sentSince >= 0 && committed > sentSince);
              });
    } catch (ConditionTimeoutException stuck) {
      throw new AssertionError(logs(), stuck);
    }
    assertThat(scorer.isAlive()).as(this::logs).isTrue();
  }

  private String logs() {
    var all = new StringBuilder();
    for (Child child : started) {
      assertThatCode(() -> all.append("\nScorer:\n").append(child.err()))
          .doesNotThrowAnyException();
    }
    return all.toString();
  }

  private void sendEvents() {
    try {
      site.send(8);
    } catch (Exception failure) {
      throw new IllegalStateException(failure);
    }
  }

  /** Publishes, starts a canary or rolls back. A mishap may fail any of those halfway. */
  private Runnable releaser(Random choices) {
    return () -> {
      try (ModelTopic topic = ModelTopic.open(site.name, site.cluster.settings())) {
        var model = new Model(RandomModels.of(choices.nextLong(), 10, 4));
        switch (choices.nextInt(4)) {
          case 0 -> topic.rollBack();
          case 1 -> topic.publish(model, Rollout.canary(30));
          default -> topic.publish(model);
        }
      } catch (LeafcastException | KafkaException failure) {
        System.out.println("A release failed: " + failure.getMessage());
      }
    };
  }

  private Future<?> inBackground(Duration interval, Runnable step) {
    var task =
        new FutureTask<>(
            () ->
                await()
                    .forever()
                    .pollInSameThread()
                    .dontCatchUncaughtExceptions()
                    .pollInterval(interval)
                    .until(
                        () -> {
                          step.run();
                          return !flowing.get();
                        }),
            null);
    new Thread(task).start();
    return task;
  }
}
