package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpHeaders;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;

/** Calls a server of scores over HTTP. */
record ScoreClient(String address) {
  private static final HttpClient HTTP =
      HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

  record Answer(int status, HttpHeaders headers, JsonNode json) {
    JsonNode ok() {
      assertThat(status).as("%s", json).isEqualTo(200);
      return json;
    }

    /** Checks a refusal's form, and returns its detail. */
    String refused(int expected, Boolean logged) {
      assertThat(status).as("%s", json).isEqualTo(expected);
      assertThat(headers.firstValue("Content-Type")).contains("application/problem+json");
      assertThat(json.get("status").asInt()).isEqualTo(expected);
      assertThat(json.get("logged").toString()).isEqualTo(String.valueOf(logged));
      assertThat(headers.firstValue("Retry-After").isPresent()).isEqualTo(expected == 503);
      return json.get("detail").asText();
    }
  }

  /** A score without what differs from one scoring to the next. */
  static JsonNode untimed(JsonNode score) {
    JsonNode copy = score.deepCopy();
    ((ObjectNode) copy.get("metrics")).remove(List.of("scoringNanos", "lagMillis"));
    return copy;
  }

  /** Text is sent as it is, and anything else as JSON. */
  Answer post(String target, Object body) throws IOException, InterruptedException {
    String json = body instanceof String text ? text : Commands.JSON.writeValueAsString(body);
    HttpResponse<byte[]> response =
        HTTP.send(
            HttpRequest.newBuilder(URI.create(address + target))
                .header("Content-Type", "application/json")
                .timeout(Child.PATIENCE)
                .POST(HttpRequest.BodyPublishers.ofString(json))
                .build(),
            HttpResponse.BodyHandlers.ofByteArray());
    return new Answer(response.statusCode(), response.headers(), Commands.json(response.body()));
  }

  JsonNode score(Object event) throws IOException, InterruptedException {
    return post("/v1/score", event).ok();
  }

  ScoreClient awaitReady() {
    Site.patiently()
        .until(
            () ->
                HTTP.send(
                            HttpRequest.newBuilder(URI.create(address + "/ready")).build(),
                            HttpResponse.BodyHandlers.discarding())
                        .statusCode()
                    == 200);
    return this;
  }
}
