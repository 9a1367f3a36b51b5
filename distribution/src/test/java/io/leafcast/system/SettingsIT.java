package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.examples.PipelineExample;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.definition.RandomModels;
import io.leafcast.modeltopic.ModelTopic;
import io.leafcast.modeltopic.Rollout;
import io.leafcast.pipeline.Pipeline;
import io.leafcast.pipeline.PipelineOptions;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.testkit.TestModels;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The stored settings, and what no longer needs a flag. */
@Timeout(600)
class SettingsIT extends OnABroker {
  private void sendWithIds(int from, int count) throws Exception {
    var random = new SplittableRandom(from);
    for (int i = from; i < from + count; i++) {
      var event = new HashMap<>(RandomModels.event(random));
      event.put("id", "i" + i);
      event.put("ref", "r" + i);
      site.send(site.topics.events(), null, null, Commands.JSON.writeValueAsString(event));
    }
    site.flush();
  }

  private Map<String, JsonNode> replay(String id) throws InterruptedException {
    site.scoreAll(
        "kafka-streams", "--application-id", site.name + id, "--scores-topic", site.name + id);
    return site.scores(site.name + id);
  }

  @Test
  void aReplayWithNoFlagsTakesTheIdsOfEachTimeWhetherTheyWereFlagsOrStored() throws Exception {
    site.publish();
    Path canary = site.folder.resolve("canary.model");
    new Model(RandomModels.of(9, 20, 5)).save(canary);
    Commands.run("publish", canary, "--canary", 50, site.flags());
    sendWithIds(0, 40);
    site.scoreAll("kafka-streams", "--id-field", "id");
    assertThat(Commands.run("settings", "set", "--id-field", "ref", "--keep", "90d", site.flags()))
        .containsPattern("id-field +ref")
        .containsPattern("keep +90d");
    sendWithIds(40, 40);
    assertThat(Commands.attempt(site.score("kafka-streams", "--id-field", "id")).err())
        .contains("--id-field id contradicts the stored setting --id-field ref");
    site.scoreAll("kafka-streams");

    Map<String, JsonNode> live = site.scores(site.topics.scores());
    assertThat(live).hasSize(80).containsKeys("i0", "i39", "r40", "r79");
    assertThat(replay("-replay")).isEqualTo(live);
    assertThat(
            Commands.attempt(site.score("kafka-streams", "--scores-topic", site.name + "-other"))
                .err())
        .contains("would lack the events");
    TopicSetup topics = TopicSetup.prepare(site.cluster, site.topics);
    assertThat(
            List.of(
                topics.events(),
                topics.scores(),
                topics.prepareEnriched(site.cluster, site.topics)))
        .allMatch(topic -> topic.settings().get("retention.ms").equals("7776000000"));
  }

  @Test
  void javaStoresSettingsAndAModelThatDoesNotSuitTheEventsOrTheLabelIsRefused() throws Exception {
    try (ModelTopic topic = ModelTopic.open(site.name, site.cluster.settings())) {
      topic.changeSettings(old -> old.withEventRoot("after").withLabelWait(Duration.ofDays(60)));
      for (int age = 20; age < 50; age++) {
        site.send(
            site.topics.events(),
            null,
            null,
            "{\"after\":{\"device\":\"phone\",\"years\":" + age + "}}");
      }
      site.flush();

      assertThatThrownBy(() -> topic.publish(TestModels.clicks()))
          .hasMessageContainingAll("\"age\" missing", "Rollout.force");
      assertThat(topic.versions()).isEmpty();
      topic.publish(TestModels.clicks(), Rollout.live().force());
      ModelDefinition live = TestModels.clicks().definition();
      var opposite =
          new Model(
              new ModelDefinition(
                  live.features(),
                  live.forest(),
                  live.linear(),
                  new Label("clicked", "0", "1", null),
                  0.5,
                  live.provenance()));
      assertThatThrownBy(() -> topic.publish(opposite))
          .hasMessageContaining("the live version that of \"1\"");
    }
    assertThat(Commands.run("settings", "--json", site.flags()))
        .isEqualToIgnoringNewLines("{\"event-root\":\"after\",\"label-wait\":\"60d\"}");
    assertThat(Commands.attempt("monitor", "--label-wait", "10m", "--port", 0, site.flags()).err())
        .contains("contradicts the stored setting --label-wait 60d");
  }

  @Test
  void theManualsPipelineScoresByTheStoredIdAndLeavesAnUnknownOutcomeOut() throws Exception {
    try (Pipeline pipeline =
        PipelineExample.start(
            site.name, site.cluster.settings(), TestModels.clicks(), site.folder)) {
      Commands.run("settings", "set", "--label-wait", "1s", site.flags());
      site.send(
          site.topics.events(),
          null,
          "k",
          "{\"id\":\"declined\",\"age\":1,\"clicked\":\"unknown\"}");
      site.send(site.topics.events(), null, "k", "{\"id\":\"last\",\"age\":1}");
      site.awaitCount(site.topics.examples(), 1);
      assertThat(pipeline.isReady()).isTrue();
    }

    assertThat(site.scores(site.topics.scores())).containsOnlyKeys("declined", "last");
    assertThat(site.tail("examples"))
        .extracting(example -> example.get("eventId").asText())
        .containsExactly("last");
  }

  @Test
  void rowsWithNoneOfTheModelsColumnsAreSentOnlyByForceOrAsEnvelopes() throws Exception {
    site.publish();
    Path labels = Files.writeString(site.folder.resolve("labels.csv"), "id,label\n1,1\n");
    Path envelopes =
        Files.writeString(site.folder.resolve("rows.jsonl"), "{\"data\":{\"n0\":1}}\n");

    Commands.Result refusal = Commands.attempt("send", labels, site.flags());

    assertThat(refusal.code()).isEqualTo(2);
    assertThat(refusal.err()).contains("none of the model's columns", "pass --labels", "--force");
    assertThat(site.read(site.topics.events())).isEmpty();
    Commands.run("send", envelopes, "--force", site.flags());
    Commands.run("settings", "set", "--event-root", "data", site.flags());
    Commands.run("send", envelopes, site.flags());
    assertThat(site.read(site.topics.events())).hasSize(2);
  }

  @Test
  void noWaitIsGuessedAndARetrainingTakesLabelsThatCameAfterIt() throws Exception {
    site.publish();
    Path one = Files.writeString(site.folder.resolve("one.csv"), "id,label\n1,1\n");
    assertThat(Commands.attempt("send", one, "--labels", site.flags()).err())
        .contains("needs --key");
    assertThat(Commands.attempt("monitor", "--port", 0, site.flags()).err())
        .contains("leafcast settings set --label-wait");
    ScorerSettings scoring =
        ScorerSettings.of(site.name, site.cluster.settings()).withIdField("id").withFeatures();
    Path next = site.folder.resolve("next.model");
    List<String> train =
        Child.words(
            "train",
            "topic:examples",
            "--ignore",
            "id,ref",
            "--rounds",
            3,
            "--test-share",
            0,
            "--validation-share",
            0,
            "--out",
            next,
            site.flags());
    try (Pipeline pipeline =
        Pipeline.start(scoring, PipelineOptions.in(site.folder.resolve("state")).port(0))) {
      String page = pipeline.address().orElseThrow() + "/api/pooled";
      sendWithIds(0, 400);
      site.awaitCount(site.topics.scores(), 400);
      assertThat(Commands.getJson(page).get("problem").asText())
          .contains("leafcast settings set --label-wait");

      Commands.run("settings", "set", "--label-wait", "1s", site.flags());
      site.awaitCount(site.topics.examples(), 400);
      assertThat(Commands.getJson(page).get("problem").isNull()).isTrue();
      assertThat(pipeline.await(Duration.ZERO)).isFalse();
    }
    assertThat(Commands.attempt(train).err())
        .contains("have no positive label", "their labels were lost");

    var labels = new StringBuilder("id,label\n");
    IntStream.range(0, 400)
        .filter(i -> i % 4 < 2)
        .forEach(i -> labels.append("i" + i + (i % 4 == 0 ? ",1\n" : ",unknown\n")));
    Commands.run(
        "send",
        Files.writeString(site.folder.resolve("late.csv"), labels),
        "--labels",
        site.flags());
    Commands.run(train);
    Provenance trained = Model.load(next).definition().provenance();
    assertThat(trained.rows()).containsEntry("training", 300L);
    assertThat(trained.baseRate()).isEqualTo(1 / 3.0);
  }
}
