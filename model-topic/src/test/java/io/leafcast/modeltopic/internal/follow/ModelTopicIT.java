package io.leafcast.modeltopic.internal.follow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.leafcast.broker.internal.EmbeddedBroker;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.model.internal.file.ModelFile;
import io.leafcast.modeltopic.ModelTopic;
import io.leafcast.modeltopic.Rollout;
import io.leafcast.modeltopic.internal.checks.Overrides;
import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.Entry.Release;
import io.leafcast.modeltopic.internal.entries.EntryFormat;
import io.leafcast.modeltopic.internal.entries.ModelTopicReader;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory.Released;
import io.leafcast.modeltopic.internal.listing.VersionListing;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.Releases;
import io.leafcast.modeltopic.internal.publish.RolloutMode;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.score.Flag;
import java.lang.management.ManagementFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Writers and the follower on a real broker. */
@Timeout(180)
class ModelTopicIT {
  private static final AtomicInteger NAMES = new AtomicInteger();
  private static final long PAST = 0;

  private static EmbeddedBroker broker;
  private static Cluster cluster;
  private static KafkaProducer<byte[], byte[]> raw;

  private final Topics topics = Topics.named("m" + NAMES.incrementAndGet());
  private final Publisher publisher = new Publisher(cluster, topics);

  @BeforeAll
  static void start(@TempDir Path folder) {
    broker = EmbeddedBroker.start(folder, 0);
    cluster = new Cluster(Map.of(Cluster.SERVERS, broker.bootstrapServers()));
    raw = cluster.producer(Map.of());
  }

  @AfterAll
  static void stop() {
    raw.close();
    broker.close();
  }

  @AfterEach
  void close() {
    publisher.close();
  }

  private static Model model(int seed) {
    return new Model(RandomModels.small(seed));
  }

  /** With a time, publishing does not wait for the release to take effect. */
  private Released publishWithoutWaiting(int seed) {
    return publisher.publish(model(seed), Instant.now());
  }

  private Future<RecordMetadata> write(Entry entry) {
    return raw.send(
        new ProducerRecord<>(topics.models(), EntryFormat.newKey(entry), EntryFormat.write(entry)));
  }

  private Future<RecordMetadata> writeVersion(int number, byte[] file, String checksum) {
    write(new Entry.Chunk("u" + number, 0, file));
    write(new Entry.Version(number, "u" + number, file.length, checksum, 0, ""));
    return write(new Release(number - 1, Release.PUBLISH, number, 0, 0, 0, 0, 2000, ""));
  }

  private ModelFollower follow(VersionOverride use) {
    return ModelFollower.acquire(cluster, topics.models(), use);
  }

  private static ModelSelection awaitChoice(
      ModelFollower follower, long time, Predicate<ModelSelection> wanted) {
    return await().atMost(Duration.ofMinutes(1)).until(() -> follower.choose(time, true), wanted);
  }

  @Test
  void aTwentyMegabyteModelComesBackByteForByte() {
    var large = new Model(RandomModels.incompressible(1, 20 << 20));
    try (ModelTopic topic = ModelTopic.open(topics.name(), cluster.settings())) {
      assertThat(topic.publish(large, Rollout.live().at(Instant.now()))).isOne();

      byte[] file = ModelFile.write(large.definition());
      assertThat(file.length).isGreaterThan(20 << 20);
      assertThat(Arrays.equals(publisher.file(1), file)).isTrue();
      assertThatThrownBy(() -> topic.get(2)).hasMessageContaining("has no version 2");
    }
  }

  @Test
  void publishersAtOnceGetDistinctNumbersAndOneThatDiedGetsNone() throws Exception {
    write(new Entry.Chunk("died", 0, new byte[1000])).get();
    ExecutorService threads = Executors.newFixedThreadPool(4);
    var numbers = new ArrayList<Future<Integer>>();
    for (int seed = 0; seed < 4; seed++) {
      Model model = model(seed);
      numbers.add(
          threads.submit(
              () -> {
                try (var own = new Publisher(cluster, topics)) {
                  return own.publish(model, Instant.now().plusSeconds(60)).release().live();
                }
              }));
    }
    threads.shutdown();

    for (int seed = 0; seed < 4; seed++) {
      assertThat(publisher.file(numbers.get(seed).get()))
          .isEqualTo(ModelFile.write(model(seed).definition()));
    }
    assertThat(publisher.history().versions()).hasSize(4);
    assertThat(publisher.history().releases())
        .extracting(released -> released.release().live())
        .containsExactlyInAnyOrder(1, 2, 3, 4);
  }

  @Test
  void aRollbackStandsOverAPendingReleaseAndRevokesTheBacklog() throws Exception {
    publishWithoutWaiting(1);
    Released second = publishWithoutWaiting(2);
    Released pending = publisher.publish(model(3), Instant.now().plusSeconds(3600));
    try (var follower = follow(VersionOverride.RULE)) {
      assertThat(follower.choose(second.effectiveAt() - 1, true).version()).isOne();
      assertThat(follower.choose(second.effectiveAt(), true).version()).isEqualTo(2);

      assertThat(publisher.rollBack(true).released().release().live()).isOne();

      assertThat(follower.choose(pending.effectiveAt(), true))
          .extracting(ModelSelection::version, ModelSelection::flags)
          .containsExactly(1, 0);
      assertThat(follower.choose(second.effectiveAt(), true))
          .extracting(ModelSelection::version, ModelSelection::flags)
          .containsExactly(1, Flag.REVOKED.bit());
    }
    assertThat(new VersionListing(publisher.history(), Instant.now()).table(20))
        .contains("revoked", "cancelled");
    assertThatThrownBy(() -> publisher.rollBack(false))
        .hasMessageContaining("no version to go back to");
  }

  @Test
  void aRollbackThatAnotherReleaseOvertakesReportsTheConflict() throws Exception {
    publishWithoutWaiting(1);
    publishWithoutWaiting(2);
    try (var other = new Publisher(cluster, topics)) {
      CompletableFuture<Released> rollback =
          CompletableFuture.supplyAsync(() -> other.rollBack(false).released());
      await()
          .atMost(Duration.ofMinutes(1))
          .pollInterval(Duration.ofMillis(5))
          .until(() -> publisher.history().releases().size() == 3);
      long overtaking =
          write(new Release(3, Release.PROMOTE, 2, 0, 0, 0, 0, 2000, "")).get().timestamp();

      Object outcome =
          rollback.<Object>thenApply(stood -> stood).exceptionally(Throwable::getMessage).get();
      if (outcome instanceof Released stood) {
        assertThat(overtaking)
            .as("it was in effect before the other came")
            .isGreaterThanOrEqualTo(stood.effectiveAt());
      } else {
        assertThat(outcome).asString().contains("in conflict with another release");
      }
    }
  }

  @Test
  void afterGarbageAndADamagedVersionAColdStartServesTheGoodOne() throws Exception {
    publishWithoutWaiting(1);
    raw.send(
        new ProducerRecord<>(topics.models(), "junk".getBytes(UTF_8), "{oops".getBytes(UTF_8)));
    raw.send(new ProducerRecord<>(topics.models(), "gone".getBytes(UTF_8), null));
    writeVersion(2, ModelFile.write(model(2).definition()), "another checksum");
    byte[] noModel = "not a model".getBytes(UTF_8);
    long last = writeVersion(3, noModel, ModelTopicReader.sha256(noModel)).get().timestamp();

    try (var follower = follow(VersionOverride.RULE)) {
      follower.awaitFirstRelease();

      assertThat(follower.choose(last + 2000, true))
          .extracting(ModelSelection::release, ModelSelection::version, ModelSelection::flags)
          .containsExactly(3, 1, Flag.FALLBACK.bit());
      assertThat(follower.status().failedLoads()).isPositive();
    }
    assertThatThrownBy(
            () -> new Releases(publisher, Overrides.NONE).promote(2, null, RolloutMode.NONE))
        .hasMessageContaining("checksum does not match");
  }

  @Test
  void flagsFutureEventsOverridesAndLateReleasesAndKnowsPrunedVersions() throws Exception {
    publishWithoutWaiting(1);
    publisher.publish(model(2), Instant.now().plusSeconds(600));
    long future = System.currentTimeMillis() + 3_600_000;
    try (var rule = follow(VersionOverride.RULE);
        var fixed = follow(VersionOverride.parse("2"));
        var absent = follow(VersionOverride.parse("9"))) {
      assertThat(rule.choose(future, false))
          .extracting(ModelSelection::version, ModelSelection::flags)
          .containsExactly(1, Flag.FUTURE.bit());
      assertThat(fixed.choose(PAST, true))
          .extracting(ModelSelection::version, ModelSelection::flags)
          .containsExactly(2, Flag.OVERRIDE.bit());
      assertThatThrownBy(absent::awaitFirstRelease).hasMessageContaining("no version 9");

      // As from a broker whose clock is an hour ahead of the model topic's.
      rule.choose(future, true);
      publishWithoutWaiting(3);
      awaitChoice(
          rule,
          future,
          choice -> choice.version() == 3 && choice.flags() == Flag.LATE_RELEASE.bit());
      assertThat(rule.status().lateReleases()).isOne();

      write(new Entry.Prune(1, ""));
      assertThat(awaitChoice(rule, PAST, choice -> choice.model() == null).version()).isOne();
    }
  }

  @Test
  void noEventIsAnsweredFromAStaleRead(@TempDir Path folder) throws Exception {
    EmbeddedBroker own = EmbeddedBroker.start(folder, 0);
    var there = new Cluster(Map.of(Cluster.SERVERS, own.bootstrapServers()));
    try (var writer = new Publisher(there, topics)) {
      writer.publish(model(1), Instant.now());
    }
    try (var follower = ModelFollower.acquire(there, topics.models(), VersionOverride.RULE)) {
      follower.awaitFirstRelease();
      own.close();
      Instant stale = Instant.now().plusSeconds(2);
      await().atMost(Duration.ofMinutes(1)).until(() -> Instant.now().isAfter(stale));
      var answer =
          new java.util.concurrent.FutureTask<>(
              () -> follower.choose(System.currentTimeMillis(), true));
      var scoring = new Thread(answer);
      scoring.start();
      await()
          .atMost(Duration.ofMinutes(1))
          .until(() -> scoring.getState() == Thread.State.TIMED_WAITING);
      assertThat(answer).isNotDone();

      try (var back = EmbeddedBroker.start(folder, own.port())) {
        assertThat(answer.get().version()).isOne();
      }
    }
  }

  @Test
  @Tag("slow")
  @Timeout(600)
  void heapThreadsAndClassesLevelOffOverFiveThousandSwaps() throws Exception {
    byte[] file = ModelFile.write(RandomModels.of(1, 20, 6));
    String checksum = ModelTopicReader.sha256(file);
    var footprints = new ArrayList<List<Long>>();
    try (var follower = follow(VersionOverride.RULE)) {
      for (int version = 1; version <= 5000; version++) {
        long time = writeVersion(version, file, checksum).get().timestamp() + 2000;
        if (version % 500 == 0) {
          int wanted = version;
          awaitChoice(follower, time, choice -> choice.version() == wanted);
          for (Released released : publisher.history().releases().subList(version - 500, version)) {
            assertThat(follower.choose(released.effectiveAt(), true).version())
                .isEqualTo(released.release().live());
          }
          footprints.add(footprint());
        }
      }
      assertThat(follower.status().versionsInMemory())
          .isLessThanOrEqualTo(VersionCache.VERSIONS_KEPT + 3);
    }

    // The 4,500 versions in between would take over 200 MB.
    List<Long> early = footprints.get(0);
    List<Long> late = footprints.get(footprints.size() - 1);
    assertThat(late.get(0)).as("heap").isLessThan(early.get(0) + (30 << 20));
    assertThat(late.get(1)).as("threads").isLessThan(early.get(1) + 10);
    assertThat(late.get(2)).as("classes").isLessThan(early.get(2) + 500);
    assertThat(Thread.getAllStackTraces().keySet())
        .noneMatch(thread -> thread.getName().startsWith("leafcast-"));
  }

  @Test
  void aModelTopicWithWrongSettingsOrANewerFormatIsReported() throws Exception {
    try (Admin admin = cluster.admin()) {
      admin
          .createTopics(
              List.of(
                  new NewTopic("plain.models", 1, (short) 1),
                  new NewTopic("wide.models", 2, (short) 1)))
          .all()
          .get();
    }
    byte[] newer = new AvroOutput().writeFixed("LEAF".getBytes(UTF_8)).writeLong(3).toByteArray();
    raw.send(new ProducerRecord<>(topics.models(), newer, newer)).get();

    assertThatThrownBy(() -> new Publisher(cluster, Topics.named("plain")))
        .hasMessageContaining(
            "--add-config cleanup.policy=compact,message.timestamp.type=LogAppendTime");
    assertThatThrownBy(() -> new Publisher(cluster, Topics.named("wide")))
        .hasMessageContaining("has 2 partitions");
    assertThatThrownBy(() -> publishWithoutWaiting(1))
        .hasMessageContaining("format 3", "upgrade Leafcast");
  }

  private static List<Long> footprint() {
    System.gc();
    return List.of(
        ManagementFactory.getMemoryMXBean().getHeapMemoryUsage().getUsed(),
        (long) ManagementFactory.getThreadMXBean().getThreadCount(),
        (long) ManagementFactory.getClassLoadingMXBean().getLoadedClassCount());
  }
}
