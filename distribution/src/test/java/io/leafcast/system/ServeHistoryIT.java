package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.history.RandomEvents;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.serve.ScoreServer;
import io.leafcast.serve.ServeOptions;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Scores over HTTP, for models with history. */
@Tag("slow")
@Timeout(600)
class ServeHistoryIT extends Serving {
  private static final HistoryDefinition BY_CARD = RandomEvents.definition(false, "card");

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void anEventSeesThoseAnsweredBeforeItOnEitherServerAndARetryCountsOnce(String engine)
      throws Exception {
    Commands.run("settings", "set", "--id-field", "id", site.flags());
    var history = new HistorySite(site);
    site.publish(RandomEvents.model(BY_CARD).definition());
    var answers = new ArrayList<JsonNode>();
    ScoreServer first = start(PATIENT);
    var early = new ScoreClient(first.address());
    Site.patiently()
        .until(
            () ->
                early
                    .post("/v1/score", payment(0, "a"))
                    .refused(503, false)
                    .contains("enrich has not started"));
    try (Child enrich = Child.leafcast(site.folder, history.enrich(engine, "state"))) {
      List<ScoreClient> clients = List.of(early.awaitReady(), serve());
      for (int id = 0; id < 40; id++) {
        JsonNode score = clients.get(id % 2).score(payment(id, "card" + id % 5));
        JsonNode retry = clients.get(1 - id % 2).score(payment(id, "card" + id % 5));
        assertThat(score.get("margin").asDouble())
            .isCloseTo(-1 + 0.1 * (id / 5), Offset.offset(1e-9));
        assertThat(retry.get("margin")).isEqualTo(score.get("margin"));
        assertThat(retry.get("flags").toString()).contains("repeat");
        answers.addAll(List.of(score, retry));
      }
      assertThat(early.post("/v1/score?key=other", payment(99, "a")).refused(400, false))
          .contains("must be \"a\"");
      assertThat(
              early
                  .post("/v1/score", Map.of("id", 99, "card", "a", "time", "soon"))
                  .refused(400, false))
          .startsWith("wrong-kind");
      assertThat(early.post("/v1/score?log=false", payment(99, "a")).refused(400, false))
          .startsWith("no-history");
      var given = new HashMap<String, Object>();
      BY_CARD.names().forEach(name -> given.put(name, given.isEmpty() ? 20 : null));
      assertThat(early.post("/v1/score?log=false", given).ok().get("margin").asDouble())
          .isEqualTo(1);
      given.putAll(
          Map.of(
              "amount",
              900,
              "mean(amount) by card over 24m",
              5,
              "ratio(amount) by card over 24m",
              1));
      assertThat(early.post("/v1/score?log=false", given).refused(400, false))
          .contains("amount is 900", "is that of 5.00");
      enrich.terminate().succeed();
      assertThat(enrich.err())
          .as("the servers have kept the four partitions by card")
          .doesNotContain("shuffled");
    }
    assertTheLogHolds(answers);
  }

  @Test
  void anAnswerStandsThoughEnrichDiesBeforeItsCommitAndALabelComesLate() throws Exception {
    useOnePartition();
    Commands.run("settings", "set", "--id-field", "id", site.flags());
    HistoryDefinition positives =
        RandomEvents.definition(true, "card")
            .only(
                feature -> feature.function() == Aggregation.POSITIVES && feature.filter() == null);
    var history = new HistorySite(site);
    site.publish(RandomEvents.model(positives).definition());
    site.send(Commands.JSON.writeValueAsBytes(payment(0, "a")));
    history.enrichAll("kafka-streams");
    site.scoreAll("kafka-streams");
    var answers = new ArrayList<>(site.tail("scores"));
    Path rarely =
        Files.writeString(
            site.folder.resolve("rarely.properties"),
            "bootstrap.servers="
                + site.cluster
                + "\ncommit.interval.ms=300000\nproducer.transaction.timeout.ms=400000");
    var client = new ScoreClient(start(PATIENT).address());
    try (Child enrich =
        Child.leafcast(
            site.folder,
            "enrich",
            "--name",
            site.name,
            "--kafka-config",
            rarely,
            "--state-dir",
            site.folder.resolve("state"))) {
      enrich.awaitText("Enriching");
      answers.add(client.awaitReady().score(payment(40 * 60, "a")));
    }
    assertThat(StatusTopic.read(site.cluster, site.topics).done(0)).as("committed").isEqualTo(1);
    site.send(site.topics.labels(), answers.get(0).get("eventTime").asLong() - 5000, "0", "1")
        .get();
    try (Child enrich = Child.leafcast(site.folder, history.enrich("kafka-streams", "state"))) {
      site.awaitCount(site.topics.enriched(), 2);
      answers.add(client.score(payment(41 * 60, "a")));
      enrich.terminate().succeed();
    }
    assertThat(answers)
        .map(score -> score.get("margin").asDouble())
        .containsExactly(-1.0, -1.0, -0.9);
    assertTheLogHolds(answers);

    var impatient =
        new ScoreClient(start(ServeOptions.onPort(0).timeout(Duration.ofSeconds(1))).address());
    Site.patiently()
        .until(() -> impatient.post("/v1/score", payment(9, "a")).json().get("logged").asBoolean());
    ScoreClient.Answer down = impatient.post("/v1/score", payment(10, "a"));
    assertThat(down.status()).isEqualTo(503);
    assertThat(down.json().get("logged").toString()).isNotEqualTo("false");
    Site.patiently().until(() -> Commands.get(client.address() + "/ready").statusCode() == 503);
  }

  @Test
  void anIdThatComesAgainWithAnotherAmountGetsNoScoreFromTheFirstOnesHistory() throws Exception {
    useOnePartition();
    Commands.run("settings", "set", "--id-field", "id", site.flags());
    var history = new HistorySite(site);
    site.publish(RandomEvents.model(BY_CARD).definition());
    try (Child enrich = Child.leafcast(site.folder, history.enrich("kafka-streams", "state"))) {
      enrich.awaitText("Enriching");
      ScoreClient client = serve();
      client.score(List.of(payment(0, "a"), payment(1, "a"), payment(1, "a")));
      var changed = new HashMap<>(payment(1, "a"));
      for (Object amount : List.of(900, "900")) {
        changed.put("amount", amount);

        assertThat(client.post("/v1/score", changed).refused(409, true))
            .contains("amount is 900", "a new id");
      }
    }
  }

  @Test
  void aKilledEnrichEndsReadinessThoughItsGroupStillListsIt() throws Exception {
    useOnePartition();
    site.publish(RandomEvents.model(BY_CARD).definition());
    Path slow =
        Files.writeString(
            site.folder.resolve("slow.properties"),
            "bootstrap.servers=" + site.cluster + "\nsession.timeout.ms=290000");
    List<String> enrich =
        Child.words(
            "enrich",
            "--name",
            site.name,
            "--kafka-config",
            slow,
            "--state-dir",
            site.folder.resolve("state"));
    ScoreClient client;
    try (Child killed = Child.leafcast(site.folder, enrich)) {
      killed.awaitText("Enriching");
      client =
          new ScoreClient(start(ServeOptions.onPort(0).timeout(Duration.ofSeconds(1))).address())
              .awaitReady();
    }

    Site.patiently()
        .until(
            () ->
                client.post("/v1/score", payment(0, "a")).status() == 503
                    && Commands.get(client.address() + "/ready").statusCode() == 503);
    try (Child again = Child.leafcast(site.folder, enrich)) {
      again.awaitText("Enriching");
      client.awaitReady();
    }
  }

  @Test
  void aShuffleNeedsALongerTimeoutAndKeepsTheOrderOfAnArray() throws Exception {
    var history = new HistorySite(site);
    site.publish(HistorySite.withoutHistory());
    ScoreClient patient = serve();
    var answers = new ArrayList<>(List.of(patient.score(payment(0, "a"))));
    List<String> publish =
        Child.words(
            "publish", history.modelFile(HistorySite.TWO_KEYS), "--allow-cold", site.flags());
    assertThat(Commands.attempt(publish).err()).contains("answered over HTTP", "a new --name");
    try (Child enrich = Child.leafcast(site.folder, history.enrich("kafka-streams", "state"))) {
      enrich.awaitText("Enriching");
      site.scoreAll("kafka-streams");
      Commands.run(publish, "--force");
      assertThat(Commands.attempt("serve", "--port", 0, site.flags()).err())
          .contains("needs a shuffle of the 4 partitions", "--timeout 3s");
      answers.add(patient.awaitReady().score(payment(1, "a")));
      assertThat(answers.get(1).get("margin").asDouble()).isEqualTo(-0.9);
      for (String card : List.of("b", "c", "d")) {
        answers.addAll(assertEachItemSeesThoseBeforeIt(patient, card));
      }
      enrich.terminate().succeed();
    }
    assertTheLogHolds(answers);
  }

  /**
   * The array fills many of the producer's batches, each of which could go to another partition.
   */
  private static List<JsonNode> assertEachItemSeesThoseBeforeIt(ScoreClient client, String card)
      throws Exception {
    var array = new ArrayList<Map<String, Object>>();
    for (int id = 0; id < 200; id++) {
      array.add(new HashMap<>(payment(id, card)));
      array.get(id).put("note", (card + id).repeat(500));
    }
    var scores = new ArrayList<JsonNode>();
    for (JsonNode score : client.post("/v1/score", array).ok()) {
      assertThat(score.get("margin").asDouble())
          .isCloseTo(-1 + 0.1 * scores.size(), Offset.offset(1e-9));
      scores.add(ScoreClient.untimed(score));
    }
    assertThat(scores).hasSameSizeAs(array);
    return scores;
  }

  /** One payment a second. */
  private static Map<String, Object> payment(int id, String card) {
    return Map.of("id", id, "time", RandomEvents.START + 1000L * id, "card", card, "amount", 5);
  }
}
