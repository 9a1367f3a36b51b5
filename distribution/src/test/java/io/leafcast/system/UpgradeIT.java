package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.kafka.internal.topics.TopicSetup;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.Future;
import java.util.stream.Collectors;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Today's build takes over the files, topics, checkpoints and state of the last release. */
@Tag("slow")
@Timeout(900)
class UpgradeIT extends OnABroker {
  private static final Duration LABEL_WAIT = Duration.ofSeconds(5);
  private static final int NEVER = Integer.MAX_VALUE;

  @TempDir static Path files;
  private static ReleasedBuild released;
  private static Path model;

  private final ClickStream clicks = new ClickStream(2, true);

  /** The label that the monitor must give each event, by the event's id. */
  private final Map<String, Integer> labels = new HashMap<>();

  @BeforeAll
  static void trainWithTheRelease() throws Exception {
    released = ReleasedBuild.get(files);
    model = files.resolve("clicks.model");
    ClickStream.write(files.resolve("clicks.csv"), 1, 4000, false);
    released
        .leafcast(files, "train", "clicks.csv", "--label=clicked", "--depth=3", "--out", model)
        .succeed();
  }

  @Test
  void aModelFileKeepsItsScores() throws Exception {
    List<String> predict =
        Child.words("predict", model, files.resolve("clicks.csv"), "--reasons", 3);

    List<JsonNode> then = withoutTimings(released.leafcast(files, predict).succeed());

    List<JsonNode> now = withoutTimings(Commands.run(predict));
    for (JsonNode score : now) {
      score
          .get("reasons")
          .forEach(
              reason ->
                  assertThat(((ObjectNode) reason).remove("value"))
                      .as("what a reason has gained")
                      .isNotNull());
    }

    assertThat(now).hasSize(4000).isEqualTo(then);
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void whatTheReleaseWasKilledDoingIsFinishedOnceEach(String engine) throws Exception {
    released.leafcast(site.folder, "publish", model, site.flags()).succeed();
    TopicSetup.prepareFeedback(site.cluster, site.topics);
    List<String> score = site.score(engine, "--id-field", "id", "--with-features");
    runTheReleaseAndKillIt(score);
    int examplesAtTheKill = site.read(site.topics.examples()).size();
    assertThat(examplesAtTheKill).as("examples, while others wait").isLessThan(labels.size());
    sendClicks(500);

    try (Child scorer = Child.leafcast(site.folder, score);
        Child monitor = Child.leafcast(site.folder, monitor())) {
      Site.patiently()
          .pollInterval(Duration.ofSeconds(1))
          .until(() -> !scorer.isAlive() || !monitor.isAlive() || inMetrics() >= labels.size());
      scorer.terminate().succeed();
      monitor.terminate().succeed();
    }

    assertScoredAsTheReleaseWould();
    assertThat(inMetrics()).isEqualTo(labels.size());
    assertThat(labelsOfExamples()).isEqualTo(labels);
    assertTheLearnerResumes();
  }

  @Test
  void aFlinkSavepointIsResumed(@TempDir Path folder) throws Exception {
    site.publishWith(released);
    try (var cluster = new FlinkCluster(folder)) {
      String old = cluster.run("-p", 1, released.flinkJobJar(), site.flags());
      site.send(40);
      site.awaitScores();
      var savepoint = new String[1];
      site.sendDuring(() -> savepoint[0] = cluster.stop(old));

      String today = cluster.run("-p", 2, "-s", savepoint[0], FlinkCluster.JOB_JAR, site.flags());
      site.sendDuring(site::publish);
      site.awaitScores();

      assertThat(cluster.restores(today)).isOne();
      assertThat(cluster.get("/jobs/" + today + "/plan").toString())
          .contains("Scorer")
          .doesNotContain("Earlier");
      cluster.stop(today);
    }
    site.assertScoredOnceByTheRule();
  }

  /** Leaves a learnt version with scores, waiting events and a learner's checkpoint behind. */
  private void runTheReleaseAndKillIt(List<String> score) throws Exception {
    try (Child scorer = released.service(site.folder, score, "Scoring ");
        Child monitor = released.service(site.folder, monitor(), "Joining ")) {
      try (Child releasing =
          released.service(site.folder, learn("releasing", 500), "Learning from")) {
        sendClicksUntil(
            () -> releasing.err().contains("Released version 2"), scorer, monitor, releasing);
      }
      sendClicksUntil(() -> scorer.err().contains("is live (release 2)"), scorer, monitor);
      // Without --from, it would pass over the examples that the first learner has released from.
      List<String> fromTheStart = Child.words(learn("killed", NEVER), "--from=0");
      try (Child learner = released.service(site.folder, fromTheStart, "Learning from")) {
        // The first checkpoint may be from before the first example, but the next one is not.
        sendClicksUntil(() -> Files.exists(checkpoint("killed")), scorer, monitor, learner);
        long first = Files.getLastModifiedTime(checkpoint("killed")).toMillis();
        sendClicksUntil(
            () -> Files.getLastModifiedTime(checkpoint("killed")).toMillis() > first,
            scorer,
            monitor,
            learner);
      }
    }
  }

  private void assertScoredAsTheReleaseWould() throws Exception {
    String replay = site.name + ".replay";
    released
        .leafcast(
            site.folder,
            site.score("kafka-streams", "--id-field", "id", "--with-features", "--until", "now"),
            List.of("--application-id", replay, "--scores-topic", replay))
        .succeed();
    Map<String, JsonNode> scores = site.scores(site.topics.scores());
    Map<String, JsonNode> expected = site.scores(replay);

    assertThat(scores.keySet()).isEqualTo(labels.keySet());
    scores.forEach((id, score) -> assertThat(score).isEqualTo(expected.get(id)));
    assertThat(scores.values().stream().map(score -> score.get("version").asInt()).distinct())
        .as("the trained version, and a learnt one")
        .hasSizeGreaterThan(1);
  }

  /** It reads on from the release's checkpoint, and ends as a learner that was never stopped. */
  private void assertTheLearnerResumes() throws IOException {
    assertThat(examplesLearnt("killed")).isPositive().isLessThan(labels.size());
    assertThat(examplesLearnt("unbroken")).isEqualTo(labels.size());
    assertThat(checkpoint("killed")).hasSameBinaryContentAs(checkpoint("unbroken"));
  }

  private int examplesLearnt(String state) {
    Commands.Result result =
        Commands.attempt(
            learn(state, NEVER), "--from=0", "--until", System.currentTimeMillis() + 1);
    assertThat(result.code()).as(result.err()).isZero();
    return Integer.parseInt(result.err().replaceAll("(?s).*Stopped: | examples learnt.*|,", ""));
  }

  private void sendClicksUntil(Callable<Boolean> done, Child... running) throws Exception {
    Site.patiently()
        .pollInterval(Duration.ofMillis(200))
        .until(
            () -> {
              for (Child child : running) {
                assertThat(child.isAlive()).as(child.err()).isTrue();
              }
              sendClicks(100);
              return done.call();
            });
  }

  /** Only clicks have labels. Each is written before its event, so that none can be late. */
  private void sendClicks(int count) throws Exception {
    var clicked = new HashMap<String, Future<RecordMetadata>>();
    var events = new HashMap<String, ObjectNode>();
    for (int i = 0; i < count; i++) {
      String id = "click" + (labels.size() + i);
      ObjectNode event = Commands.JSON.createObjectNode().put("id", id);
      List<String> cells = clicks.next();
      for (int column = 0; column < cells.size(); column++) {
        event.put(ClickStream.COLUMNS.get(column), cells.get(column));
      }
      if (event.remove(ClickStream.LABEL).asText().equals("1")) {
        clicked.put(id, site.send(site.topics.labels(), null, id, "1"));
      }
      events.put(id, event);
    }
    for (Future<RecordMetadata> label : clicked.values()) {
      label.get();
    }
    var sent = new HashMap<String, Future<RecordMetadata>>();
    events.forEach(
        (id, event) -> sent.put(id, site.send(site.topics.events(), null, id, "" + event)));
    for (var event : sent.entrySet()) {
      Future<RecordMetadata> label = clicked.get(event.getKey());
      long time = event.getValue().get().timestamp();
      boolean counts = label != null && time - label.get().timestamp() <= LABEL_WAIT.toMillis();
      labels.put(event.getKey(), counts ? 1 : 0);
    }
  }

  private List<String> monitor() {
    return Child.words(
        "monitor",
        site.flags(),
        List.of("--port=0", "--window=1s", "--label-wait=" + LABEL_WAIT.toSeconds() + "s"),
        "--state-dir=" + site.folder.resolve("monitor"));
  }

  private List<String> learn(String state, int every) {
    return Child.words(
        "learn", site.flags(), "--every", every, "--state-dir", site.folder.resolve(state));
  }

  private Path checkpoint(String state) {
    return site.folder.resolve(state).resolve(site.name).resolve("checkpoint");
  }

  private int inMetrics() {
    return site.tail("metrics").stream().mapToInt(window -> window.get("labelled").asInt()).sum();
  }

  /** Fails on a second example for an id. */
  private Map<String, Integer> labelsOfExamples() {
    return site.tail("examples").stream()
        .collect(
            Collectors.toMap(
                example -> example.get("eventId").asText(),
                example -> example.get("label").asInt()));
  }

  private static List<JsonNode> withoutTimings(String scores) {
    List<JsonNode> lines = Commands.jsonLines(scores);
    lines.forEach(score -> ((ObjectNode) score.get("metrics")).remove("scoringNanos"));
    return lines;
  }
}
