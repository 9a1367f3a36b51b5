package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.history.RandomEvents;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Runs the manifests' commands, variables and probes outside a cluster. */
@Tag("slow")
@Timeout(400)
class KubernetesIT extends Serving {
  private static final String TOKEN = "a-token-of-more-than-sixteen-characters";

  @Test
  void bothWorkloadsBecomeReadyAndAnswerOnlyWithTheToken() throws Exception {
    Child.needs(site.folder, "/usr/bin/python3", "-c", "import yaml");
    useOnePartition();
    Commands.run("settings", "set", "--id-field", "id", "--label-wait", "1h", site.flags());
    site.publish(RandomEvents.model(HistorySite.TWO_KEYS).definition());
    int count = 0;
    for (String workload : List.of("run", "serve")) {
      JsonNode container = container(workload);
      Child pod = start(container);
      started.add(pod);
      String address = pod.address();
      for (String probe : List.of("startupProbe", "livenessProbe", "readinessProbe")) {
        Site.patiently()
            .until(
                () ->
                    Commands.get(address + container.at("/" + probe + "/httpGet/path").asText())
                            .statusCode()
                        == 200);
      }
      Map<String, Object> event =
          Map.of("id", count, "time", RandomEvents.START + count, "card", "a", "amount", 5);
      assertThat(new ScoreClient(address).post("/v1/score", event).status()).isEqualTo(401);
      HttpRequest request =
          HttpRequest.newBuilder(URI.create(address + "/v1/score"))
              .header("Authorization", "Bearer " + TOKEN)
              .header("Content-Type", "application/json")
              .POST(HttpRequest.BodyPublishers.ofString(Commands.JSON.writeValueAsString(event)))
              .build();
      String answer =
          Site.patiently()
              .until(
                  () ->
                      HttpClient.newHttpClient()
                          .send(request, HttpResponse.BodyHandlers.ofString()),
                  response -> response.statusCode() == 200)
              .body();
      assertThat(Commands.JSON.readTree(answer).get("margin").asDouble())
          .isEqualTo(-1 + 0.1 * count++);
    }
  }

  private JsonNode container(String workload) throws Exception {
    String toJson =
        "import json, sys, yaml; json.dump(next(yaml.safe_load_all(open(sys.argv[1]))),"
            + " sys.stdout)";
    return Commands.JSON
        .readTree(
            Child.of(
                    site.folder,
                    "/usr/bin/python3",
                    "-c",
                    toJson,
                    Commands.ROOT.resolve("config/kubernetes/" + workload + ".yaml"))
                .succeed())
        .at("/spec/template/spec/containers/0");
  }

  /** This machine's address and files stand for the pod's. */
  private Child start(JsonNode container) throws Exception {
    Map<String, String> here =
        Map.of(
            "0.0.0.0",
            "127.0.0.1",
            "8080",
            "0",
            "/etc/leafcast/client.properties",
            site.flags().get(3),
            "",
            TOKEN,
            "/var/lib/leafcast",
            site.folder.resolve("state").toString(),
            "/tmp",
            site.folder.toString());
    UnaryOperator<String> local = word -> here.getOrDefault(word, word);
    var environment = new HashMap<>(Map.of("LEAFCAST_NAME", site.name, "LEAFCAST_TIMEOUT", "10s"));
    container
        .get("env")
        .forEach(
            variable ->
                environment.put(
                    variable.get("name").asText(), local.apply(variable.path("value").asText())));
    environment.merge("LEAFCAST_JAVA_OPTS", Child.QUICK_JVM, (own, quick) -> quick + " " + own);
    return new Child(
        site.folder,
        environment,
        Child.words(
            Distribution.command(),
            container.get("args").valueStream().map(JsonNode::asText).map(local).toList()));
  }
}
