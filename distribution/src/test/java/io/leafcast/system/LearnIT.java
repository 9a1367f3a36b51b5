package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.model.Model;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The learner, and what else is done with examples and learnt versions, on a real broker. */
@Timeout(300)
@Tag("slow")
class LearnIT extends OnABroker {
  private static final int ROWS = 12_000;

  @TempDir static Path files;
  private static Path model;
  private static Path drifted;
  private static List<JsonNode> scored;

  @BeforeAll
  static void trainAndScore() {
    model = files.resolve("model");
    drifted = files.resolve("drifted.csv");
    ClickStream.write(files.resolve("before.csv"), 1, 4000, false);
    ClickStream.write(drifted, 2, ROWS, true);
    Commands.run(
        "train",
        files.resolve("before.csv"),
        "--label",
        ClickStream.LABEL,
        "--depth",
        3,
        "--out",
        model);
    scored = Commands.jsonLines(Commands.run("predict", model, drifted));
  }

  @BeforeEach
  void publish() {
    TopicSetup.prepareFeedback(site.cluster, site.topics);
    Commands.run("publish", model, site.flags());
  }

  private void sendExamples(int from, int to, boolean clicksArrive) throws Exception {
    Future<?> last = null;
    for (JsonNode score : scored.subList(from, to)) {
      ObjectNode example = score.<ObjectNode>deepCopy().put("version", 1);
      last =
          site.send(
              site.topics.examples(),
              null,
              "id",
              (clicksArrive ? example : example.put("label", 0)).toString());
    }
    last.get();
  }

  /** These few examples cannot show a calibration to the default 5%. */
  private List<String> learn(String state, int every) {
    return Child.words(
        "learn",
        site.flags(),
        List.of("--calibration-tolerance=0.25", "--every=" + every),
        "--state-dir",
        site.folder.resolve(state));
  }

  private void learnAll(String state, int every) {
    Commands.run(learn(state, every), "--until", System.currentTimeMillis() + 1);
  }

  private JsonNode listed() throws IOException {
    return Commands.JSON.readTree(Commands.run("models", "list", "--json", site.flags()));
  }

  private Path fetch(int version) {
    Path file = site.folder.resolve("version" + version);
    Commands.run("models", "get", version, "--out", file, site.flags());
    return file;
  }

  @Test
  void aKilledLearnerEndsWithTheWeightsOfAnUnbrokenOne() throws Exception {
    Path checkpoint = site.folder.resolve("killed").resolve(site.name).resolve("checkpoint");
    sendExamples(0, ROWS / 3, true);
    try (Child learner = Child.leafcast(site.folder, learn("killed", ROWS))) {
      Site.patiently().until(() -> Files.exists(checkpoint) || !learner.isAlive());
      sendExamples(ROWS / 3, ROWS, true);
    }
    byte[] atTheKill = Files.readAllBytes(checkpoint);
    learnAll("killed", ROWS);
    learnAll("unbroken", ROWS);

    assertThat(Files.readAllBytes(checkpoint))
        .isNotEqualTo(atTheKill)
        .isEqualTo(
            Files.readAllBytes(
                site.folder.resolve("unbroken").resolve(site.name).resolve("checkpoint")));
  }

  @Test
  void withTooFewPositivesToShowItsCalibrationItHoldsBackAndSaysWhy() throws Exception {
    sendExamples(0, 4000, true);

    Commands.Result result =
        Commands.attempt(
            "learn",
            site.flags(),
            List.of("--every=1000", "--until=" + (System.currentTimeMillis() + 1)),
            "--state-dir",
            site.folder.resolve("state"));

    assertThat(result.err())
        .contains("0 releases", "it needs more positives", "--calibration-tolerance");
  }

  @Test
  void examplesWithoutLeavesAreLearntThroughTheirFeatures() throws Exception {
    List<JsonNode> bare =
        Commands.jsonLines(
            Commands.run("predict", model, drifted, "--with-features", "--without-leaves"));
    for (JsonNode score : bare.subList(0, 4000)) {
      assertThat(score.get("leaves")).isEmpty();
      site.send(
          site.topics.examples(), null, "id", ((ObjectNode) score).put("version", 1).toString());
    }
    site.flush();

    learnAll("state", 1000);

    assertThat(listed().at("/versions/1/parent").asInt()).isOne();
  }

  @Test
  void whenClicksStopNothingDamagedIsReleased() throws Exception {
    sendExamples(0, 7200, true);
    sendExamples(7200, ROWS, false);
    try (Child learner = Child.leafcast(site.folder, learn("state", 1000), "--until", "now")) {
      learner.succeed();
      assertThat(learner.err()).contains("the label rate has collapsed");
    }

    JsonNode versions = listed().get("versions");
    int last = versions.size();
    assertThat(last).isGreaterThan(2);
    assertThat(versions.get(last - 1).get("parent").asInt()).isOne();
    assertThat(Model.load(fetch(last)).definition().provenance().rows().get("online"))
        .isBetween(4000L, 7200L);
  }

  @Test
  void learntVersionsScoreOnTheStreamPassTheGateAndSurvivePruning() throws Exception {
    sendExamples(0, ROWS, true);
    learnAll("state", 3000);
    int last = listed().get("versions").size();
    Site.patiently()
        .until(() -> listed().at("/versions/" + (last - 1) + "/state").asText().equals("live"));

    Commands.Result refused = Commands.attempt("publish", model, "--gate", drifted, site.flags());
    assertThat(refused.code()).isOne();
    assertThat(refused.err()).contains("is worse");
    Commands.run("models", "prune", "--before", "now", site.flags());
    assertThat(listed().get("versions").findValuesAsText("state"))
        .hasSize(last)
        .startsWith("stored", "pruned")
        .endsWith("stored", "live");

    Commands.run("send", drifted, "--in-order", site.flags());
    site.scoreAll("kafka-streams", "--with-features");
    assertThat(site.tail("scores").stream().map(score -> score.get("margin")).toList())
        .isEqualTo(
            Commands.jsonLines(Commands.run("predict", fetch(last), drifted)).stream()
                .map(score -> score.get("margin"))
                .toList());

    // A score with a label has the form of an example.
    Path retrained = site.folder.resolve("retrained");
    Commands.run(
        "train",
        "topic:" + site.topics.scores(),
        "--from",
        "-1h",
        "--depth",
        3,
        "--out",
        retrained,
        site.flags());
    assertThat(Model.load(retrained).columns())
        .containsExactlyInAnyOrderElementsOf(Model.load(model).columns());
    assertThat(Commands.attempt("publish", retrained, "--gate", drifted, site.flags()).err())
        .contains("not published", "are training rows");
    Path fresh = site.folder.resolve("fresh.csv");
    ClickStream.write(fresh, 3, ROWS, true);
    assertThat(Commands.attempt("publish", retrained, "--gate", fresh, site.flags()).err())
        .contains("The gate is passed");
  }

  @Test
  void aCanaryAndARollbackAreLeftAlone() throws Exception {
    Commands.run("publish", model, "--canary", 10, site.flags());
    sendExamples(0, 4000, true);
    learnAll("state", 1000);
    Commands.run("models", "rollback", site.flags());
    sendExamples(4000, 8000, true);
    learnAll("state", 1000);
    assertThat(listed().get("versions")).hasSize(2);

    Commands.run("models", "promote", 1, site.flags());
    sendExamples(8000, ROWS, true);
    learnAll("state", 1000);
    assertThat(listed().get("versions")).hasSizeGreaterThan(2);
  }

  @Test
  void aLearnerWithAFreshOrStaleFolderReleasesNothingFromOldExamples() throws Exception {
    sendExamples(0, 1000, true);
    learnAll("stale", 2000);
    sendExamples(1000, ROWS, true);
    learnAll("first", 2000);
    int versions = listed().get("versions").size();
    assertThat(versions).isGreaterThan(2);

    learnAll("fresh", 2000);
    learnAll("stale", 2000);

    assertThat(listed().get("versions")).hasSize(versions);
  }

  @Test
  void aPausedLearnerSaysSoAndLosesNothingAndResumeLiftsARollbacksHold() throws Exception {
    Commands.run("publish", model, site.flags());
    Commands.run("models", "rollback", site.flags());
    try (Child learner = Child.leafcast(site.folder, learn("state", 2000), "--port=0")) {
      String state = learner.address() + "/api/state";
      Site.patiently()
          .until(() -> Commands.getJson(state).get("holding").asText().equals("rollback"));
      Commands.run("learn", "pause", site.flags());
      learner.awaitText("Holding back: it is paused");
      sendExamples(0, ROWS, true);
      assertThat(Commands.get(learner.address() + "/ready").statusCode()).isEqualTo(200);
      assertThat(Commands.get(learner.address() + "/metrics").body())
          .contains(
              "leafcast_learner_holding{reason=\"paused\"} 1",
              "leafcast_learner_holding{reason=\"label-rate\"} 0",
              "leafcast_learner_holding{reason=\"other-trees\"} 0",
              "leafcast_learner_examples_total 0");

      Commands.run("learn", "resume", site.flags());

      Site.patiently().until(() -> Commands.getJson(state).get("learnt").asInt() == ROWS);
      assertThat(Commands.getJson(state).get("released").asInt()).isPositive();
    }
    assertThat(Commands.attempt("learn", site.flags(), "pause").err())
        .contains("give the options after");
  }

  @Test
  void afterARetrainingWithClassWeightsItLearnsFromFeaturesOrSaysWhyItCannot() throws Exception {
    List<String> lines = Files.readAllLines(files.resolve("before.csv"));
    int label = ClickStream.COLUMNS.indexOf(ClickStream.LABEL);
    Path weighted =
        Files.write(
            site.folder.resolve("weighted.csv"),
            Stream.concat(
                    Stream.of(lines.get(0) + ",w"),
                    lines.stream()
                        .skip(1)
                        .map(
                            line -> line + (line.split(",", -1)[label].equals("1") ? ",10" : ",1")))
                .toList());
    Commands.run(
        "train",
        weighted,
        "--label",
        ClickStream.LABEL,
        "--weight=w",
        "--depth=2",
        "--out",
        site.folder.resolve("weighted.model"),
        "--publish",
        site.flags());
    sendExamples(0, 4000, true);
    assertThat(
            Commands.attempt(learn("state", 2000), "--until", System.currentTimeMillis() + 1).err())
        .contains("4,000 passed over", "scored by other trees", "--with-features");

    for (JsonNode score :
        Commands.jsonLines(Commands.run("predict", model, drifted, "--with-features"))) {
      site.send(
          site.topics.examples(), null, "id", ((ObjectNode) score).put("version", 1).toString());
    }
    site.flush();
    learnAll("state", 2000);

    assertThat(listed().at("/versions/2/parent").asInt()).isEqualTo(2);
  }
}
