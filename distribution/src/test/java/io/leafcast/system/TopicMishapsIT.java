package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.broker.internal.EmbeddedBroker;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.TopicSetup;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.AlterConfigOp;
import org.apache.kafka.clients.admin.ConfigEntry;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.config.ConfigResource;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Topics and offsets that change under a scorer. */
@Tag("slow")
@Timeout(300)
class TopicMishapsIT extends OnABroker {
  private static final String EVENT = "{\"n0\":1}";

  @BeforeEach
  void publish() {
    site.publish();
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void anOffsetPastThePartitionsEndIsRefused(String engine) throws Exception {
    send(5);
    site.scoreAll("kafka-streams");
    try (var events = new Offsets(site.cluster, site.topics.events())) {
      Map<TopicPartition, Long> tooFar = Map.of(new TopicPartition(site.topics.events(), 0), 50L);
      Site.patiently().until(() -> events.commitUnlessJoined("leafcast-" + site.name, tooFar));
    }
    send(5);

    Commands.Result refusal = Commands.attempt(site.score(engine, "--until", "now"));

    assertThat(refusal.code()).isOne();
    assertThat(refusal.err()).contains("ends at offset 10", "has committed 50", "--reset-offsets");
    assertThat(site.read(site.topics.scores())).hasSize(5);
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void aLogThatLosesItsEndUnderAScorerStopsIt(String engine) throws Exception {
    Path data = site.folder.resolve("broker");
    int port = Commands.freePort();
    EmbeddedBroker own = EmbeddedBroker.start(data, port);
    try (var there = new Site(own.bootstrapServers(), site.folder)) {
      there.publish();
      Path log = data.resolve("data/" + there.topics.events() + "-0/00000000000000000000.log");
      there.send(20);
      long kept = Files.size(log);
      there.send(20);
      try (Child scorer = there.startScorer(engine, "state")) {
        there.awaitScores();

        own.close();
        try (var file = FileChannel.open(log, StandardOpenOption.WRITE)) {
          file.truncate(kept);
        }
        Files.delete(data.resolve("data/.kafka_cleanshutdown"));
        own = EmbeddedBroker.start(data, port);
        there.sendInOneBatch(EVENT.getBytes(UTF_8));

        assertThat(scorer.exitCode()).isOne();
        assertThat(scorer.err())
            .contains("partition 0 of " + there.topics.events(), "--reset-offsets");
      }
      assertThat(there.scores(there.topics.scores())).hasSize(40);
    } finally {
      own.close();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void aLogThatLosesItsEndAndRefillsWhileTheScorerIsStoppedIsNoticed(String engine)
      throws Exception {
    Path data = site.folder.resolve("broker");
    int port = Commands.freePort();
    EmbeddedBroker own = EmbeddedBroker.start(data, port);
    try (var there = new Site(own.bootstrapServers(), site.folder)) {
      there.publish();
      Path log = data.resolve("data/" + there.topics.events() + "-0/00000000000000000000.log");
      there.send(20);
      long kept = Files.size(log);
      there.send(20);
      there.scoreAll(engine);
      own.close();
      try (var file = FileChannel.open(log, StandardOpenOption.WRITE)) {
        file.truncate(kept);
      }
      Files.delete(data.resolve("data/.kafka_cleanshutdown"));
      own = EmbeddedBroker.start(data, port);
      there.sendInOneBatch(Collections.nCopies(12, EVENT.getBytes(UTF_8)).toArray(byte[][]::new));

      Commands.Result result = Commands.attempt(there.score(engine, "--until=now"));

      assertThat(result.code() + result.err())
          .startsWith("1")
          .contains("partition 0 of " + there.topics.events(), "--reset-offsets");
      assertThat(there.scores(there.topics.scores())).hasSize(40);
    } finally {
      own.close();
    }
  }

  @Test
  void aReplayUnderTheLiveApplicationIdIsRefused() throws Exception {
    send(5);
    site.scoreAll("kafka-streams");
    send(5);

    Commands.Result refusal =
        Commands.attempt(
            site.score(
                "kafka-streams",
                "--scores-topic",
                site.name + ".audit",
                "--from=-2h",
                "--until=now"));

    assertThat(refusal.code()).isEqualTo(2);
    assertThat(refusal.err()).contains("a replay needs an --application-id of its own");
  }

  private void send(int count) throws Exception {
    try (var producer = site.cluster.producer(Map.of())) {
      for (int i = 0; i < count; i++) {
        producer.send(new ProducerRecord<>(site.topics.events(), 0, null, EVENT.getBytes(UTF_8)));
      }
    }
  }

  private void trim(String topic, long before) throws Exception {
    try (Admin admin = site.cluster.admin()) {
      admin
          .deleteRecords(Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(before)))
          .all()
          .get();
    }
  }

  private void makeAnew(String topic) throws Exception {
    try (Admin admin = site.cluster.admin()) {
      admin.deleteTopics(List.of(topic)).all().get();
      Site.patiently().until(() -> !admin.listTopics().names().get().contains(topic));
    }
    TopicSetup.prepare(site.cluster, site.topics);
  }

  private void configure(String topic, String setting, String value) throws Exception {
    var change = new AlterConfigOp(new ConfigEntry(setting, value), AlterConfigOp.OpType.SET);
    var resource = new ConfigResource(ConfigResource.Type.TOPIC, topic);
    try (Admin admin = site.cluster.admin()) {
      admin.incrementalAlterConfigs(Map.of(resource, List.of(change))).all().get();
      Site.patiently()
          .until(
              () ->
                  admin
                      .describeConfigs(List.of(resource))
                      .all()
                      .get()
                      .get(resource)
                      .get(setting)
                      .value()
                      .equals(value));
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void anEventsTopicThatIsMadeAnewIsReadFromItsStart(String engine) throws Exception {
    send(10);
    try (Child scorer = site.startScorer(engine, "state")) {
      site.awaitCount(site.topics.scores(), 10);
      scorer.pause();
      makeAnew(site.topics.events());
      send(30);
      scorer.resume();

      site.awaitCount(site.topics.scores(), 40);
      scorer.terminate().succeed();
    }
    assertThat(site.read(site.topics.scores())).hasSize(40);
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void theHistoryOfAnEventsTopicThatIsMadeAnewStartsAfresh(String engine) throws Exception {
    var history = new HistorySite(site);
    history.send(10, event -> 0);
    try (Child enrich =
        Child.leafcast(site.folder, history.enrich(engine, "state", HistorySite.TWO_KEYS))) {
      history.awaitEnriched();
      enrich.pause();
      makeAnew(site.topics.events());
      history.send(30, event -> 0);
      enrich.resume();

      enrich.awaitText("starts afresh");
      site.awaitCount(site.topics.enriched(), 40);
      enrich.terminate().succeed();
    }
    List<ConsumerRecord<byte[], byte[]>> enriched = site.read(site.topics.enriched());
    Map<String, Map<String, Object>> offline = history.offline(HistorySite.TWO_KEYS);
    assertThat(enriched).hasSize(40);
    for (int offset = 0; offset < 30; offset++) {
      HistorySite.assertValues(
          enriched.get(10 + offset),
          HistorySite.TWO_KEYS,
          offline.get(site.topics.events() + "-0-" + offset));
    }
  }

  @Test
  void aModelTopicThatIsMadeAnewStopsTheScorer() throws Exception {
    try (Child scorer = site.startScorer("kafka-streams", "state").awaitText("Scoring ")) {
      scorer.pause();
      makeAnew(site.topics.models());
      site.publish();
      scorer.resume();

      assertThat(scorer.exitCode()).isOne();
      assertThat(scorer.err()).contains(site.topics.models() + " was deleted and made anew");
    }
  }

  @Test
  void aModelTopicThatHasLostItsStartIsRefused() throws Exception {
    configure(site.topics.models(), "cleanup.policy", "delete");
    trim(site.topics.models(), 3);
    configure(site.topics.models(), "cleanup.policy", "compact");

    assertThat(
            List.of(
                Commands.attempt("publish", site.modelFile(1), site.flags()),
                Commands.attempt(site.score("kafka-streams"))))
        .allSatisfy(
            result ->
                assertThat(result.code() + result.err())
                    .startsWith("1")
                    .contains("has lost its first records"));
  }

  @Test
  void eventsThatRetentionRemovedAreCounted() throws Exception {
    send(5);
    site.scoreAll("kafka-streams");
    send(25);
    trim(site.topics.events(), 22);

    try (Child scorer = site.startScorer("kafka-streams", "state", "--port", 0)) {
      scorer.awaitText("Retention removed up to 17 events");
      site.awaitCount(site.topics.scores(), 13);
      assertThat(Commands.get(scorer.address() + "/metrics").body())
          .contains("leafcast_lost_events_total 17");
    }
  }

  @Test
  void withNoOffsetsItAsksWhereToStart() throws Exception {
    site.send(8);
    site.scoreAll("kafka-streams");
    try (Admin admin = site.cluster.admin()) {
      admin.deleteConsumerGroups(List.of("leafcast-" + site.name)).all().get();
    }
    List<String> named =
        site.score("kafka-streams", "--scores-topic", site.topics.scores(), "--until", "now");

    Commands.Result refusal = Commands.attempt(named);

    assertThat(refusal.code()).isEqualTo(2);
    assertThat(refusal.err()).contains("they have expired", "--from");
    Commands.run(named, "--from", "-1h");
    assertThat(site.read(site.topics.scores())).hasSize(16);
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void anEventStampedAheadHidesNoneBehindIt(String engine) throws Exception {
    configure(site.topics.events(), "message.timestamp.type", "CreateTime");
    long ahead = System.currentTimeMillis() + Duration.ofMinutes(50).toMillis();
    var future =
        new ProducerRecord<byte[], byte[]>(
            site.topics.events(), 0, ahead, null, EVENT.getBytes(UTF_8));
    try (var producer = site.cluster.producer(Map.of())) {
      producer.send(future).get();
      send(100);
      producer.send(future).get();
    }

    site.scoreAll(engine);

    assertThat(site.read(site.topics.scores())).as("all but the last").hasSize(101);
  }

  @Test
  void aReplayHasDeadLettersOfItsOwn() throws Exception {
    site.send("{".getBytes(UTF_8));
    String audit = site.name + "-audit";

    site.scoreAll("kafka-streams", "--application-id", audit, "--scores-topic", audit + ".scores");

    assertThat(site.read(audit + ".dead-letters")).hasSize(1);
    assertThat(site.read(site.topics.deadLetters())).isEmpty();
  }

  @Test
  void anAddressThatNeverAnswersIsLeftOut() throws Exception {
    site.send(8);
    try (var silent = new ServerSocket(0, 50, InetAddress.getLoopbackAddress())) {
      String both = "127.0.0.1:" + silent.getLocalPort() + "," + broker.bootstrapServers();

      assertThat(new Cluster(Map.of(Cluster.SERVERS, both)).withoutSilentAddresses())
          .hasToString(broker.bootstrapServers());
      site.scoreAll("kafka-streams", "--bootstrap-servers", both);
    }
    site.assertScoredOnceByTheRule();
  }

  @Test
  void aServiceWaitsForABrokerThatComesLater() throws Exception {
    int port = Commands.freePort();
    List<String> there =
        List.of(
            "--bootstrap-servers=127.0.0.1:" + port, "--state-dir=" + site.folder.resolve("state"));
    try (Child scorer = Child.leafcast(site.folder, "score", there).awaitText("Still trying");
        var late = EmbeddedBroker.start(site.folder.resolve("late"), port)) {
      scorer.awaitText("Waiting for the first model").terminate().succeed();
    }
  }
}
