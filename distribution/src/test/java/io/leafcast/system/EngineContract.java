package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.RandomModels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What both engines promise, on a real broker. Each has a class, so that they run side by side. */
@Timeout(300)
abstract class EngineContract extends OnABroker {
  private static final byte[] GOOD = "{\"n0\":1,\"c0\":\"v1\"}".getBytes(UTF_8);

  private final String engine;

  EngineContract(String engine) {
    this.engine = engine;
  }

  private String otherEngine() {
    return engine.equals("flink") ? "kafka-streams" : "flink";
  }

  private Map<String, JsonNode> replay(String onEngine, Object... more)
      throws InterruptedException {
    String id = "replay-" + UUID.randomUUID();
    site.scoreAll(onEngine, "--application-id", id, "--scores-topic", id, Child.words(more));
    return site.scores(id);
  }

  @Test
  void swapsFollowTheRuleAndReplayTheSameOnEitherEngineAtAnyParallelism() throws Exception {
    site.publish();
    try (var scorer = new RunningScorer(site, engine, "--parallelism", 4)) {
      site.send(40);
      site.awaitScores();
      site.sendDuring(site::publish);
      site.sendDuring(site::publish);
      site.sendDuring(() -> site.rollBackTo(2));
      site.awaitScores();
      assertThat(scorer.counts().deadLetters()).isZero();
    }

    Map<String, JsonNode> live = site.assertScoredOnceByTheRule();
    for (int partition = 0; partition < 4; partition++) {
      String prefix = site.topics.events() + "-" + partition + "-";
      assertThat(live.values())
          .filteredOn(score -> score.get("eventId").asText().startsWith(prefix))
          .extracting(score -> score.get("release").asInt())
          .containsOnly(1, 2, 3, 4);
    }
    assertThat(replay(engine, "--parallelism", 1)).isEqualTo(live);
    assertThat(replay(otherEngine(), "--parallelism", 4)).isEqualTo(live);
  }

  @Test
  void aCanaryAndAShadowFollowTheRuleAndReplayTheSame() throws Exception {
    site.publish();
    List<Model> models =
        IntStream.range(0, 3).mapToObj(seed -> new Model(RandomModels.of(seed, 20, 5))).toList();
    for (int version = 2; version <= 3; version++) {
      Path file = site.folder.resolve("trial.avro");
      models.get(version - 1).save(file);
      Commands.run("publish", file, site.flags(), version == 2 ? "--canary=25" : "--shadow");
    }
    for (int event = 0; event < 800; event++) {
      site.send(site.topics.events(), null, "user" + event % 400, "{\"n0\":1}");
    }
    site.send(site.topics.events(), null, "user0", "{\"n0\":1}").get();
    Commands.run("models", "rollback", site.flags());
    site.send(GOOD);

    site.scoreAll(engine);

    var versionsOfKeys = new HashMap<String, Integer>();
    for (ConsumerRecord<byte[], byte[]> record : site.read(site.topics.scores())) {
      JsonNode score = Commands.json(record.value());
      int version = score.get("version").asInt();
      if (score.get("release").asInt() == 4) {
        assertThat(List.of(version, score.hasNonNull("shadow"))).isEqualTo(List.of(1, false));
        continue;
      }
      assertThat(
              versionsOfKeys.merge(
                  new String(record.key(), UTF_8), version, (first, later) -> first))
          .isEqualTo(version);
      assertThat(score.get("flags").toString().contains("canary")).isEqualTo(version == 2);
      assertThat(
              List.of(
                  score.get("probability").asDouble(), score.at("/shadow/probability").asDouble()))
          .isEqualTo(
              Stream.of(version, 3)
                  .map(
                      each -> models.get(each - 1).newScorer().score(Map.of("n0", 1)).probability())
                  .toList());
    }
    assertThat(Collections.frequency(versionsOfKeys.values(), 2)).isBetween(75, 125);
    assertThat(replay(otherEngine(), "--parallelism", 2))
        .hasSize(802)
        .isEqualTo(site.scores(site.topics.scores()));
  }

  @Test
  void aFileScoresOnTheStreamAsPredictScoresIt() throws Exception {
    Path data = site.folder.resolve("clicks.csv");
    Path model = site.folder.resolve("trained.avro");
    ClickStream.write(data, 1, 1500, false);
    Commands.run(
        "train", data, "--label", ClickStream.LABEL, "--out", model, "--publish", site.flags());
    Commands.run("send", data, site.flags(), "--in-order");

    site.scoreAll(engine, "--with-one-hot");

    List<JsonNode> online =
        Commands.jsonLines(Commands.run("tail", site.flags(), "--until", "now"));
    List<JsonNode> offline =
        Commands.jsonLines(Commands.run("predict", model, data, "--with-one-hot"));
    assertThat(online).hasSize(1500);
    for (String field :
        List.of(
            "/probability",
            "/margin",
            "/leaves",
            "/oneHot",
            "/label",
            "/metrics/logLoss",
            "/metrics/missing")) {
      assertThat(online.stream().map(score -> score.at(field)).toList())
          .noneMatch(JsonNode::isMissingNode)
          .isEqualTo(offline.stream().map(score -> score.at(field)).toList());
    }
  }

  @Test
  void eventsBeforeTheFirstModelWaitAndSurviveARescaleAndAChangeOfEngine() throws Exception {
    site.send(100);
    try (var scorer = new RunningScorer(site, engine, "--parallelism", 4)) {
      site.publish();
      site.awaitScores();
      assertThat(scorer.counts().scored()).isEqualTo(100);
    }
    for (String next : List.of(engine, otherEngine(), engine)) {
      site.send(20);
      site.scoreAll(next, "--parallelism", 2);
    }

    assertThat(site.assertScoredOnceByTheRule()).hasSize(160);
  }

  @Test
  void aStopUnderLoadNeitherLosesNorRepeats() throws Exception {
    site.publish();
    var scorer = new RunningScorer(site, engine);
    site.send(10);
    site.awaitScores();
    site.sendDuring(() -> assertThatCode(scorer::close).doesNotThrowAnyException());

    site.scoreAll(otherEngine());

    site.assertScoredOnceByTheRule();
  }

  @Test
  void badEventsBecomeDeadLettersAndAbortedOnesNothing() throws Exception {
    site.publish();
    Header trace = new RecordHeader("trace", "t".getBytes(UTF_8));
    byte[] truncated = Arrays.copyOf(GOOD, 9);
    byte[] nearlyTheLimit = new byte[1_048_588 - 100];
    new Random(1).nextBytes(nearlyTheLimit);
    nearlyTheLimit[0] = 'x';
    String first = site.send(GOOD, trace, new RecordHeader("none", null));
    for (byte[] bad : Arrays.asList(null, new byte[0], truncated, nearlyTheLimit)) {
      site.send(bad, trace);
    }
    String last = site.send(GOOD);
    try (var aborting = site.cluster.producer(Map.of("transactional.id", site.name))) {
      aborting.initTransactions();
      aborting.beginTransaction();
      aborting.send(new ProducerRecord<>(site.topics.events(), 0, null, GOOD)).get();
      aborting.abortTransaction();
    }

    site.scoreAll(engine);

    assertThat(site.scores(site.topics.scores())).containsOnlyKeys(first, last);
    assertThat(site.read(site.topics.scores()).get(0).headers())
        .containsExactly(trace, new RecordHeader("none", null));
    List<ConsumerRecord<byte[], byte[]>> dead = site.read(site.topics.deadLetters());
    assertThat(dead)
        .extracting(ConsumerRecord::value)
        .containsExactly(null, new byte[0], truncated, nearlyTheLimit);
    assertThat(dead).allSatisfy(letter -> assertThat(letter.headers()).contains(trace));
    assertThat(
            Commands.jsonLines(
                Commands.run("tail", "dead-letters", site.flags(), "--until", "now")))
        .extracting(
            letter -> letter.get("offset") + " " + letter.get("reason").asText().split(":")[0])
        .containsExactly("1 empty", "2 empty", "3 malformed", "4 malformed");
  }

  @Test
  void aDeadLetterTooLargeForItsTopicIsCutAndSaysSo() throws Exception {
    site.publish();
    try (Admin admin = site.cluster.admin()) {
      var small =
          new NewTopic(site.name + ".small", 1, (short) 1)
              .configs(Map.of("max.message.bytes", "5000"));
      admin.createTopics(List.of(small)).all().get();
    }
    var noise = new byte[4900];
    new Random(1).nextBytes(noise);
    site.send(noise);
    site.send(GOOD);

    site.scoreAll(engine, "--dead-letters-topic", site.name + ".small");

    assertThat(site.scores(site.topics.scores())).hasSize(1);
    assertThat(site.read(site.name + ".small"))
        .singleElement()
        .satisfies(
            letter ->
                assertThat(letter.headers().lastHeader("leafcast.truncated").value())
                    .asString()
                    .isEqualTo("4900"));
  }

  @Test
  void fromAndUntilCutTheStreamAndWhatIsLeftIsScoredLater() throws Exception {
    site.publish();
    site.send(12);
    long from = nextMillisecond();
    site.send(8);
    long until = nextMillisecond();
    site.send(4);

    Commands.run(site.score(engine, "--until", until));
    assertThat(site.scores(site.topics.scores())).hasSize(20);
    Commands.Result mixing =
        Commands.attempt(site.score(engine, "--application-id", site.name, "--until", until));
    assertThat(mixing.code()).isEqualTo(2);
    assertThat(mixing.err()).contains("--scores-topic " + site.name + ".scores");
    assertThat(replay(engine, "--from", from, "--use", "latest").values())
        .hasSize(12)
        .allSatisfy(score -> assertThat(score.get("flags")).hasToString("[\"override\"]"));

    site.scoreAll(engine);
    site.assertScoredOnceByTheRule();
  }

  @Test
  void anEndStillToComeIsKeptToTheEvent() throws Exception {
    site.publish();
    long until = System.currentTimeMillis() + 11_000;

    site.sendDuring(() -> Commands.run(site.score(engine, "--until", until)));

    long before =
        site.read(site.topics.events()).stream().filter(event -> event.timestamp() < until).count();
    assertThat(site.scores(site.topics.scores())).hasSize((int) before);
  }

  @Test
  void aTwentyMegabyteModelIsServed() throws Exception {
    site.publish(RandomModels.incompressible(1, 20 << 20));
    site.send(8);

    site.scoreAll(engine);

    assertThat(Files.size(site.modelFile(1))).isGreaterThan(20 << 20);
    site.assertScoredOnceByTheRule();
  }

  private static long nextMillisecond() {
    long next = System.currentTimeMillis() + 1;
    await().atMost(Duration.ofMinutes(1)).until(() -> System.currentTimeMillis() > next);
    return next;
  }
}
