package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.model.internal.definition.RandomModels;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Scores over HTTP, for models with no history. */
@Timeout(300)
class ServeIT extends Serving {
  private final SplittableRandom random = new SplittableRandom(1);

  @Test
  void everyAnswerIsTheRecordInTheLogAcrossACanaryAShadowAndARollback() throws Exception {
    site.publish();
    ScoreClient client = serve();
    var answers = new ArrayList<JsonNode>();
    CompletableFuture<Void> releases =
        CompletableFuture.runAsync(
            () -> {
              site.publish(RandomModels.of(7, 10, 4), "--canary", 50, "--force");
              site.publish(RandomModels.of(8, 10, 4), "--shadow", "--force");
              Commands.run("models", "rollback", site.flags());
            });
    Site.patiently()
        .pollInterval(Duration.ofMillis(30))
        .until(
            () -> {
              boolean isLast = releases.isDone();
              answers.add(
                  client.post("/v1/score?key=k" + answers.size(), RandomModels.event(random)).ok());
              client.post("/v1/score?log=false&reasons=1", RandomModels.event(random)).ok();
              client
                  .score(List.of(RandomModels.event(random), RandomModels.event(random)))
                  .forEach(answers::add);
              return isLast;
            });
    releases.get();
    assertThat(answers)
        .anyMatch(score -> score.has("shadow"))
        .anyMatch(score -> score.get("flags").toString().contains("canary"));
    assertThat(site.read(site.topics.events()))
        .anyMatch(event -> Arrays.equals(event.key(), "k3".getBytes(UTF_8)));
    assertTheLogHolds(answers);
  }

  @Test
  void aBadEventGetsTheReasonOfItsDeadLetterAndNothingIsLogged() throws Exception {
    site.publish();
    ScoreClient client = serve();
    List<String> bad =
        List.of(
            "{\"n0\":\"many\"}",
            "{\"other\":1}",
            "{\"n0\":",
            "\"text\"",
            "",
            "{\"n0\":1} {}",
            "{\"n0\":" + "[".repeat(200));
    var reasons = new ArrayList<String>();
    for (String event : bad) {
      reasons.add(client.post("/v1/score", event).refused(400, false));
    }
    ScoreClient.Answer second = client.post("/v1/score", "[{\"n0\":1}," + bad.get(0) + "]");
    assertThat(second.refused(400, false)).isEqualTo(reasons.get(0));
    assertThat(second.json().get("index").asInt()).isEqualTo(1);
    assertThat(client.post("/v1/score?logg=false", "{\"n0\":1}").refused(400, false))
        .contains("\"logg\"");
    assertThat(
            client
                .post("/v1/score", Collections.nCopies(1001, Map.of("n0", 1)))
                .refused(413, false))
        .contains("1000");
    assertThat(
            client
                .post("/v1/score", Map.of("n0", 1, "pad", "x".repeat((1 << 20) - 30)))
                .refused(413, false))
        .contains("max.message.bytes");
    assertThat(client.score("[]")).isEmpty();
    assertThat(site.read(site.topics.events())).isEmpty();
    for (String event : bad) {
      site.send(event.getBytes(UTF_8));
    }
    site.scoreAll("kafka-streams");
    assertThat(site.tail("dead-letters"))
        .map(letter -> letter.get("reason").asText())
        .isEqualTo(reasons);
  }

  @Test
  void aWhatIfNeedsNoIdAndIsNotLoggedAndALabelIsChecked() throws Exception {
    Commands.run("settings", "set", "--id-field", "id", "--event-root", "after", site.flags());
    site.publish();
    ScoreClient client = serve();
    String event = "{\"after\":{\"n0\":0.5,\"n1\":2}}";
    JsonNode whatIf = client.post("/v1/score?log=false&reasons=2", event).ok();
    assertThat(whatIf.get("reasons")).hasSize(2);
    assertThat(client.post("/v1/score?log=false", event).ok().has("reasons"))
        .as("those of the request before")
        .isFalse();
    assertThat(client.post("/v1/score", event).refused(400, false)).startsWith("no-id: ");
    JsonNode logged = client.score("\uFEFF\r\n" + event.replace("}}", ",\"id\":17}}"));
    assertThat(logged.get("probability")).isEqualTo(whatIf.get("probability"));
    JsonNode inferred =
        client
            .post(
                "/v2/models/" + site.name + "/infer",
                """
                {"id": "r", "inputs": [{"name": "n0", "shape": [1], "datatype": "FP64", "data": [0.5]},
                  {"name": "n1", "shape": [1, 1], "datatype": "INT64", "data": [2]},
                  {"name": "id", "shape": [1], "datatype": "BYTES", "data": ["18"]}], "outputs": [{"name": "score"}]}
                """)
            .ok();
    assertTheLogHolds(
        List.of(logged, Commands.JSON.readTree(inferred.at("/outputs/0/data/0").asText())));
    assertThat(
            Commands.getJson(client.address() + "/openapi.json")
                .at("/components/schemas/Event/properties/after/properties")
                .fieldNames())
        .toIterable()
        .contains("n0", "c0", "id");

    for (String label :
        List.of(
            "{\"label\":1}",
            "{\"eventId\":17,\"label\":\"perhaps\"}",
            "{\"eventId\":17,\"label\":1,\"weight\":-1}",
            "{\"eventId\":4.1e15,\"label\":1}",
            "1")) {
      client.post("/v1/labels", label).refused(400, false);
    }
    assertThat(
            client
                .post(
                    "/v1/labels",
                    "[{\"eventId\":\"17\",\"label\":1},{\"eventId\":18,\"label\":\"unknown\"}]")
                .ok()
                .get("labels")
                .asInt())
        .isEqualTo(2);
    assertThat(site.read(site.topics.labels()))
        .map(label -> new String(label.key(), UTF_8))
        .containsExactlyInAnyOrder("17", "18");
    assertThat(Commands.get(client.address() + "/metrics").body())
        .contains(
            "leafcast_serve_responses_total{status=\"200\"} 5\n",
            "leafcast_serve_request_seconds_bucket{",
            "leafcast_serve_append_seconds_count 2\n");
  }

  @Test
  void itTakesTheIdsThatTheScorerHasAsAFlag() throws Exception {
    site.publish();
    site.send("{\"n0\":1,\"id\":\"a\"}".getBytes(UTF_8));
    site.scoreAll("kafka-streams", "--id-field", "id");
    JsonNode answer = serve().score(Map.of("n0", 2, "id", "b"));
    assertThat(answer.get("eventId").asText()).isEqualTo("b");
  }

  @Test
  void itIsNotReadyAndLogsNothingBeforeTheFirstModel() throws Exception {
    var client = new ScoreClient(start(PATIENT).address());
    Site.patiently()
        .until(
            () -> client.post("/v1/score", "{}").refused(503, false).contains("leafcast publish"));
    assertThat(Commands.get(client.address() + "/v2/health/ready").statusCode()).isEqualTo(503);
    site.publish();
    assertThat(
            client
                .awaitReady()
                .post("/v1/labels", Map.of("eventId", "17", "label", 1))
                .refused(400, false))
        .contains("--id-field");
    assertThat(Commands.attempt("serve", "--host", "0.0.0.0", "--port", 0, site.flags()).err())
        .contains("LEAFCAST_TOKEN");
  }
}
