package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.history.RandomEvents;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.model.Model;
import io.leafcast.model.Scorer;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.ReleasedHistories;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** History from end to end: the guards, the scores, the labels and a replay. */
@Timeout(600)
class HistoryLoopIT extends OnABroker {
  private static final String RATE = "positive-rate by shop over 24m";
  private HistorySite history;

  @BeforeEach
  void prepare() {
    history = new HistorySite(site);
  }

  private void pay(int id, long minute, String rest) throws Exception {
    site.send(
            site.topics.events(),
            null,
            null,
            "{\"id\":%d,\"time\":%d,\"card\":\"c%d\",\"shop\":7,\"amount\":5%s}"
                .formatted(id, RandomEvents.START + minute * RandomEvents.MINUTE, id, rest))
        .get();
  }

  private Map<String, JsonNode> histories(Object... flags) {
    return Commands.jsonLines(
            Commands.run(
                "tail",
                "enriched",
                site.flags(),
                "--until",
                System.currentTimeMillis() + 1,
                Child.words(flags)))
        .stream()
        .collect(
            Collectors.toMap(
                record -> record.at("/event/id").asText(), record -> record.get("history")));
  }

  @Test
  void aScorerChangesToEnrichedEventsAndNoModelGoesWithoutItsHistory() throws Exception {
    Path model = history.modelFile(HistorySite.TWO_KEYS);

    site.publish(HistorySite.withoutHistory());
    Path past =
        Files.writeString(
            site.folder.resolve("past.csv"),
            "id,time,card,shop,amount,fraud\n-1," + (RandomEvents.START - 1000) + ",hot,1,2.5,1\n");
    Commands.run("send", past, "--warm-up", site.flags());
    assertThat(Commands.attempt("send", past, "--warm-up", site.flags()).err())
        .contains("already holds 1 of these rows", "nothing was sent");
    history.send(60, event -> event % 4);
    site.scoreAll("kafka-streams");
    history.send(60, event -> event % 4);
    history.enrichAll("kafka-streams", HistorySite.TWO_KEYS);
    site.publish(RandomEvents.model(HistorySite.TWO_KEYS).definition(), "--allow-cold");
    try (var publisher = new Publisher(site.cluster, site.topics)) {
      assertThat(ReleasedHistories.read(publisher, System.currentTimeMillis()).inUse())
          .as("the live version's")
          .hasSize(1);
    }
    history.send(60, event -> event % 4);
    Map<String, Map<String, Object>> offline = history.offline(HistorySite.TWO_KEYS);
    String unreadable =
        site.send("{\"card\":\"hot\",\"amount\":1,\"time\":\"soon\"}".getBytes(UTF_8));

    history.enrichAll("kafka-streams", HistorySite.TWO_KEYS);
    site.scoreAll("kafka-streams", "--with-features");
    Map<String, JsonNode> scores = site.scores(site.topics.scores());
    Scorer scorer = Model.load(model).newScorer();
    assertThat(scores).hasSize(180);
    assertThat(scores.values().stream().filter(score -> score.get("version").asInt() == 2))
        .hasSize(60)
        .allSatisfy(
            score -> {
              Map<String, Object> row = offline.get(score.get("eventId").asText());
              assertThat(score.get("probability").asDouble())
                  .isEqualTo(scorer.score(row).probability());
              assertThat(score.get("features").get(RATE))
                  .isEqualTo(Commands.JSON.valueToTree(row).get(RATE));
            });
    assertThat(site.tail("dead-letters"))
        .singleElement()
        .satisfies(
            letter -> {
              assertThat(letter.get("topic").asText() + "-0-" + letter.get("offset"))
                  .isEqualTo(unreadable);
              assertThat(letter.get("reason").asText())
                  .startsWith("wrong-kind: \"soon\" in column time");
            });
    site.scoreAll("kafka-streams");
    assertThat(site.scores(site.topics.scores()))
        .as("a scorer with no flag stays with the enriched events")
        .isEqualTo(scores);
    assertThat(Commands.attempt("doctor", site.flags()).out())
        .contains("is not running, so nothing reaches");
    assertThat(Commands.run("settings", "set", "--label-wait", "60d", site.flags()))
        .as("a wait that is longer than the label delay")
        .contains("60d");
  }

  @Test
  @Tag("slow")
  void withNoEnricherAModelWithHistoryNeitherReplacesALiveOneNorIsScored() {
    Path model = history.modelFile(HistorySite.TWO_KEYS);
    Commands.run("publish", model, site.flags());

    assertThat(Commands.attempt(site.score("kafka-streams", "--until", "now")).err())
        .contains("has history features", "run leafcast enrich");
    assertThat(Commands.attempt("publish", model, site.flags()).err())
        .contains("nothing computes", "start leafcast enrich", "models promote 2");
  }

  @Test
  @Tag("slow")
  void labelsSentByIdReachAShopsRateOnceAndAReplayGivesTheSameValues() throws Exception {
    try (Child enrich =
        Child.leafcast(
            site.folder, history.enrich("kafka-streams", "state", HistorySite.TWO_KEYS))) {
      enrich.awaitText("Enriching");
      site.publish(RandomEvents.model(HistorySite.TWO_KEYS).definition());
      for (int id = 0; id < 20; id++) {
        pay(id, 0, id < 4 ? ",\"fraud\":1" : "");
        if (id >= 4 && id < 7) {
          site.send(site.topics.labels(), null, Integer.toString(id), "1").get();
        }
      }
      try (Child monitor =
              Child.leafcast(
                  site.folder,
                  "monitor",
                  site.flags(),
                  "--label-wait",
                  "5s",
                  "--port",
                  0,
                  "--state-dir",
                  site.folder.resolve("monitor"));
          Child scorer =
              site.startScorer("kafka-streams", "scorer", "--enriched", "--id-field", "id")) {
        TopicSetup.prepareFeedback(site.cluster, site.topics);
        site.awaitCount(site.topics.examples(), 20);
        monitor.terminate().succeed();
      }
      pay(100, 29, "");
      pay(101, 40, "");
      history.awaitEnriched();
      enrich.terminate().succeed();
    }

    Map<String, JsonNode> live = histories();
    assertThat(live.get("100").get(RATE).isNull()).as("before the delay has passed").isTrue();
    assertThat(live.get("101").get(RATE).asDouble()).isEqualTo(7 / 20.0);
    List<String> replay = List.of("--enriched-topic", site.name + "-replay");
    Commands.run(
        history.enrich("flink", "replay", HistorySite.TWO_KEYS),
        replay,
        "--application-id",
        site.name + "-replay",
        "--until",
        System.currentTimeMillis());
    assertThat(histories(replay)).hasSize(22).isEqualTo(live);
  }

  @Test
  @Tag("slow")
  void labelsFromBeforeAnyVersionHadHistoryReachTheFirstOneThatHas() throws Exception {
    site.publish(HistorySite.withoutHistory());
    try (Child run =
        site.startPipeline("kafka-streams", "state", "--id-field", "id", "--label-wait", "10s")) {
      run.awaitText("Joining");
      for (int id = 0; id < 20; id++) {
        pay(id, 0, id < 4 ? ",\"fraud\":1" : "");
        if (id >= 4 && id < 7) {
          site.send(site.topics.labels(), null, Integer.toString(id), "1").get();
        }
      }
      site.awaitCount(site.topics.examples(), 20);
      site.publish(RandomEvents.model(HistorySite.TWO_KEYS).definition(), "--allow-cold");
      pay(101, 40, "");
      site.awaitCount(site.topics.scores(), 21);
      run.terminate().succeed();
    }

    assertThat(histories().get("101").get(RATE).asDouble()).isEqualTo(7 / 20.0);
  }

  @Test
  @Tag("slow")
  void trainingOnExamplesTakesHistoryAsItWasServed() throws Exception {
    history.enrichAll("kafka-streams", HistorySite.TWO_KEYS);
    HistoryDefinition byCard = HistorySite.TWO_KEYS.only(feature -> feature.key().contains("card"));
    site.publish(RandomEvents.model(byCard).definition());
    site.publish(RandomEvents.model(HistorySite.TWO_KEYS).definition(), "--canary", 50);
    history.send(600, event -> 0);
    history.enrichAll("kafka-streams", HistorySite.TWO_KEYS);
    site.scoreAll("kafka-streams", "--enriched", "--with-features");
    try (Child monitor =
        Child.leafcast(
            site.folder,
            "monitor",
            site.flags(),
            "--label-wait",
            "1s",
            "--port",
            0,
            "--state-dir",
            site.folder.resolve("monitor"))) {
      TopicSetup.prepareFeedback(site.cluster, site.topics);
      site.awaitCount(site.topics.examples(), 600);
    }
    Path next = site.folder.resolve("next.model");

    Commands.run(
        "train",
        "topic:examples",
        site.flags(),
        "--rounds",
        5,
        "--validation-share",
        0,
        "--out",
        next,
        "--publish");

    Model model = Model.load(next);
    assertThat(model.historyColumns()).isNotEmpty().isSubsetOf(byCard.names());
    assertThat(model.columns())
        .as("the canary's history")
        .noneMatch(name -> name.contains(" by shop"));
    assertThat(model.columns()).noneMatch(column -> column.startsWith("leafcast."));
  }
}
