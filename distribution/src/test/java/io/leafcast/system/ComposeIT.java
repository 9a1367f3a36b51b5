package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Checks docker-compose.yml as far as that can be done with no Docker engine. */
@Timeout(600)
@Tag("slow")
class ComposeIT extends OnABroker {
  private static JsonNode services;

  @TempDir Path folder;

  @BeforeAll
  static void readAsComposeDoes(@TempDir Path folder) throws Exception {
    Child.needs(folder, "docker-compose", "--version");
    Child.needs(folder, "/usr/bin/python3", "-c", "import yaml");
    Path file = Commands.ROOT.resolve("docker-compose.yml");
    String resolved =
        Child.of(
                folder,
                "docker-compose",
                "-f",
                file,
                "--profile",
                "flink",
                "--profile",
                "kafka-streams",
                "--profile",
                "history",
                "config")
            .succeed();
    Path yaml = Files.writeString(folder.resolve("resolved.yml"), resolved);
    String toJson =
        "import json, sys, yaml; json.dump(yaml.safe_load(open(sys.argv[1])), sys.stdout)";
    services =
        Commands.JSON
            .readTree(Child.of(folder, "/usr/bin/python3", "-c", toJson, yaml).succeed())
            .get("services");
  }

  @Test
  void imagesArePinnedAndPortsAreOnLoopback() throws IOException {
    List<String> images = new ArrayList<>(services.findValuesAsText("image"));
    Files.readAllLines(Commands.ROOT.resolve("Dockerfile")).stream()
        .filter(line -> line.startsWith("FROM "))
        .forEach(line -> images.add(line.split(" ")[1]));

    assertThat(images).hasSize(6).allMatch(image -> image.matches(".+:v?\\d+\\.\\d+\\.\\d+.*"));
    assertThat(services.findValues("ports"))
        .hasSize(6)
        .allMatch(ports -> ports.get(0).toString().contains("127.0.0.1"));
  }

  @Test
  void theServicesCommandLinesWorkOutsideDocker() throws Exception {
    Path command = Distribution.command();
    try (var registry = new RealRegistry(folder);
        var flink = new FlinkCluster(folder)) {
      Map<String, String> here =
          Map.of(
              "default",
              site.name,
              "0.0.0.0",
              "127.0.0.1",
              "9464",
              "0",
              "8080",
              "0",
              "kafka:19092",
              broker.bootstrapServers(),
              "http://schema-registry:8081",
              registry.url,
              "http://jobmanager:8081",
              flink.url);
      Commands.run("settings", "set", "--label-wait", "1s", "--unlabelled", "skip", site.flags());
      site.publish();
      site.send(8);
      try (Child streams = start(command, "pipeline", here)) {
        site.awaitScores();
        streams.terminate().succeed();
      }
      site.send(8);
      String job = start(command, "submit", here).succeed().strip();
      site.awaitScores();

      flink.awaitState(job, "RUNNING");
      assertThat(site.read(site.topics.scores()))
          .hasSize(16)
          .allMatch(score -> score.value()[0] == 0);

      site.send("{\"n0\":1,\"label\":1}".getBytes(UTF_8));
      try (Child monitor = start(command, "monitor", here)) {
        monitor.awaitText("Joining");
        site.awaitCount(site.topics.examples(), 1);
        monitor.terminate().succeed();
      }
      assertThat(site.read(site.topics.examples())).allMatch(example -> example.value()[0] == 0);
      Path model = new HistorySite(site).modelFile(HistorySite.TWO_KEYS);
      List<String> publish = Child.words("publish", model, "--force", "--allow-cold", site.flags());
      assertThat(Commands.attempt(publish).err()).contains("submit it again with --enriched");
      flink.stop(job);
      try (Child enrich = start(command, "enrich", here)) {
        enrich.awaitText("Enriching");
        Commands.run(publish);
        site.send("{\"card\":\"hot\",\"time\":1}".getBytes(UTF_8));
        site.awaitCount(site.topics.enriched(), 1);
        enrich.terminate().succeed();
      }
    }
  }

  /**
   * Runs a service's command and environment, with this machine's addresses for the containers'.
   */
  private Child start(Path command, String service, Map<String, String> here) throws IOException {
    UnaryOperator<String> local = word -> here.getOrDefault(word, word);
    var words = new ArrayList<>(List.of(command.toString()));
    services.get(service).get("command").forEach(word -> words.add(local.apply(word.asText())));
    var environment =
        new HashMap<>(
            Map.of(
                "LEAFCAST_STATE_DIR",
                folder.resolve("state").toString(),
                "LEAFCAST_JAVA_OPTS",
                Child.QUICK_JVM));
    services
        .get(service)
        .get("environment")
        .properties()
        .forEach(
            variable ->
                environment.put(variable.getKey(), local.apply(variable.getValue().asText())));
    return new Child(folder, environment, words);
  }
}
