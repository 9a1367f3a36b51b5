package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.history.RandomEvents;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.ValueRules;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** One process for the whole pipeline, with publish as the only step of a release. */
@Tag("slow")
@Timeout(900)
class RunIT extends OnABroker {
  private static final HistoryDefinition BY_CARD = RandomEvents.definition(true, "card");

  @Test
  void anEmbeddedRunGivesTheScoresOfPredictAndShowsTheirQuality() throws Exception {
    var payments = new PaymentStream(1, 100);
    Path model = site.folder.resolve("fraud.model");
    Commands.run(
        "train",
        payments.write(site.folder.resolve("past.csv"), 6000),
        "--label",
        PaymentStream.LABEL,
        "--time-column",
        "time",
        "--history-by",
        "card,terminal",
        "--label-delay",
        "1d",
        "--ignore",
        "id,card,terminal",
        "--rounds",
        20,
        "--effort",
        "low",
        "--out",
        model);
    Path today = payments.write(site.folder.resolve("today.csv"), 3000);
    List<String> kafka = List.of("--bootstrap-servers", "127.0.0.1:" + Commands.freePort());

    try (Child run =
        Child.leafcast(
            site.folder,
            "run",
            model,
            "--embedded",
            "--id-field",
            "id",
            "--window",
            "1s",
            "--port",
            0,
            "--state-dir",
            site.folder.resolve("state"),
            kafka)) {
      String address = run.address();
      Commands.run("send", today, kafka);
      Map<String, JsonNode> live =
          Commands.jsonLines(Commands.run("tail", "--max", 3000, kafka)).stream()
              .collect(Collectors.toMap(score -> score.get("eventId").asText(), score -> score));

      assertThat(Commands.jsonLines(Commands.run("predict", model, today, "--id-field", "id")))
          .hasSize(3000)
          .allSatisfy(
              row ->
                  assertThat(live.get(row.get("eventId").asText()).get("probability"))
                      .isEqualTo(row.get("probability")));
      Site.patiently()
          .until(
              () ->
                  Commands.getJson(address + "/api/pooled").at("/groups/0/quality/auc").isNumber());
      assertThat(Commands.get(address + "/metrics").body())
          .contains(
              "leafcast_scored_total 3000",
              "leafcast_history_enriched_total 3000",
              "leafcast_monitor_label_wait_seconds 86400");
      assertThat(Commands.get(address + "/ready").statusCode()).isEqualTo(200);
      run.terminate().succeed();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void historyAndThenANewFeatureGoLiveUnderLoadAndAReplayNeedsNoFlags(String engine)
      throws Exception {
    var history = new HistorySite(site);
    site.publish(HistorySite.withoutHistory());
    history.send(3000, event -> event % 3);
    try (Child run = site.startPipeline(engine, "state", "--id-field", "id")) {
      site.awaitCount(site.topics.scores(), 3000);
      history.sendDuring(() -> Commands.run("publish", history.modelFile(BY_CARD), site.flags()));
      history.awaitScored();
      int logged = run.err().length();
      history.sendDuring(
          () ->
              Commands.run(
                  "publish",
                  history.modelFile(HistorySite.TWO_KEYS),
                  "--canary",
                  50,
                  site.flags()));
      history.awaitScored();

      assertThat(run.err().substring(logged))
          .as("no engine has started again")
          .doesNotContain("Scoring ", "Enriching ");
      HistoryDefinition yearly = yearlyCountByCountry();
      assertThat(Commands.attempt("publish", history.modelFile(yearly), site.flags()).err())
          .contains(
              "cold features", "count by country over 3650d", "models promote 4", "--allow-cold");
      Commands.run("models", "promote", 4, "--allow-cold", site.flags());
      run.terminate().succeed();
    }

    Map<String, JsonNode> live = site.scores(site.topics.scores());
    Map<String, Map<String, Object>> offline = history.offline(HistorySite.TWO_KEYS);
    assertThat(live.size()).isEqualTo(offline.size());
    assertThat(live.values().stream().map(score -> score.get("version").asInt()).distinct())
        .containsExactlyInAnyOrder(1, 2, 3);
    long canaryFrom =
        live.values().stream()
            .filter(score -> score.get("version").asInt() == 3)
            .mapToLong(score -> score.get("eventTime").asLong())
            .min()
            .orElseThrow();
    history.assertEnrichedOnce(HistorySite.TWO_KEYS, record -> record.timestamp() >= canaryFrom);
    site.scoreAll(
        "kafka-streams",
        "--application-id",
        site.name + "-replay",
        "--scores-topic",
        site.name + "-replay");
    Map<String, JsonNode> replay = site.scores(site.name + "-replay");
    assertThat(replay.size()).isEqualTo(live.size());
    live.forEach((id, score) -> assertThat(replay.get(id)).isEqualTo(score));
  }

  private static HistoryDefinition yearlyCountByCountry() {
    var count =
        new HistoryFeature(Aggregation.COUNT, null, List.of("country"), 3650 * Spans.DAY, null);
    return new HistoryDefinition(
        "time",
        TimeFormat.INFERRED,
        Map.of(),
        List.of(),
        ValueRules.DEFAULT,
        null,
        List.of(count),
        false,
        Map.of(),
        List.of());
  }
}
