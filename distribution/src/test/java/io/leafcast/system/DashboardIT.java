package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.kafka.internal.topics.TopicSetup;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** What the monitor and the scorer serve, in a real browser and to a real Prometheus. */
@Timeout(300)
class DashboardIT extends OnABroker {
  private static final String MARKUP = "<img src=x onerror=document.title=1>";

  private Path clicks(long seed, boolean drifted) throws IOException {
    Path file = site.folder.resolve(seed + ".csv");
    ClickStream.write(file, seed, 3000, drifted);
    return Files.writeString(file, Files.readString(file).replaceFirst("device", MARKUP));
  }

  @Test
  void markupStaysTextInChromiumAndPrometheusReadsBothServers() throws Exception {

    Child.needs(site.folder, "promtool", "--version");
    try (Browser browser = Browser.in(site.folder);
        Child scorer =
            Child.leafcast(
                site.folder, site.score("kafka-streams", "--with-features", "--port", 0));
        Child monitor =
            Child.leafcast(
                site.folder,
                "monitor",
                site.flags(),
                "--label-wait=10m",
                "--second-label=ignore",
                "--port",
                0,
                "--window",
                "1s",
                "--state-dir",
                site.folder)) {
      assertThat(
              List.of(
                  Commands.get(scorer.address() + "/health").statusCode(),
                  Commands.get(scorer.address() + "/ready").statusCode()))
          .as("with no model")
          .containsExactly(200, 503);
      Commands.run(
          "train",
          clicks(1, false),
          "--label",
          ClickStream.LABEL,
          "--depth",
          3,
          "--publish",
          site.flags());
      site.send(("<script>document.title=1</script>" + MARKUP).getBytes(UTF_8));
      Commands.run("send", clicks(2, true), "--rate", 1000, site.flags());
      Site.patiently()
          .until(
              () ->
                  Commands.JSON
                          .readTree(Commands.get(monitor.address() + "/api/state").body())
                          .get("metrics")
                          .valueStream()
                          .mapToInt(window -> window.get("scored").asInt())
                          .sum()
                      == 3000);

      browser.open(monitor.address());
      browser.awaitText("#drift", MARKUP);
      browser.awaitText("#dead", MARKUP);
      String page = browser.page(monitor.address());
      assertThat(page)
          .contains(
              "<title>" + site.name + " · Leafcast</title>",
              ">&lt;img src=x onerror=document.title=1&gt;</bdi>",
              "&lt;script&gt;",
              "Version 1, live")
          .doesNotContain("<img", "does not answer");
      assertThat(page.split("<canvas")).hasSize(5);
      browser.photograph("dashboard");

      site.send(site.topics.labels(), null, "an id", "1").get();
      checkMetrics(scorer, monitor);
      checkPrometheus(scorer.address(), monitor.address());
    }
  }

  private void checkPrometheus(String... servers) throws Exception {
    Path shipped = Commands.ROOT.resolve("config/prometheus");
    Child.of(site.folder, "promtool", "check", "config", shipped.resolve("prometheus.yml"))
        .succeed();
    List<String> targets =
        Stream.of(servers).map(address -> "'" + URI.create(address).getAuthority() + "'").toList();
    Path config =
        Files.writeString(
            site.folder.resolve("prometheus.yml"),
            "{global: {scrape_interval: 1s}, scrape_configs: [{job_name: leafcast, static_configs:"
                + " [{targets: "
                + targets
                + "}]}]}");
    String address = "127.0.0.1:" + Commands.freePort();
    try (Child prometheus =
        Child.of(
            site.folder,
            "prometheus",
            "--config.file",
            config,
            "--web.listen-address",
            address,
            "--storage.tsdb.path",
            site.folder.resolve("series"))) {
      prometheus.awaitText("Server is ready");
      Map<String, String> expected =
          Map.of(
              "sum(up)",
              "2",
              "leafcast_scored_total",
              "3000",
              "sum(leafcast_dead_letters_total)",
              "1",
              "min(leafcast_live_version)",
              "1",
              "leafcast_lag_seconds_count",
              "3000",
              "count(leafcast_auc)",
              "1");
      for (var query : expected.entrySet()) {
        Site.patiently()
            .untilAsserted(
                () ->
                    assertThat(
                            Commands.JSON
                                .readTree(
                                    Commands.get(
                                            "http://"
                                                + address
                                                + "/api/v1/query?query="
                                                + query.getKey())
                                        .body())
                                .at("/data/result/0/value/1")
                                .asText())
                        .as(query.getKey())
                        .isEqualTo(query.getValue()));
      }
      checkAlertsNames(
          "http://" + address + "/api/v1/label/__name__/values", shipped.resolve("alerts.yml"));
    }
  }

  private static void checkAlertsNames(String names, Path alerts) throws Exception {
    Site.patiently().until(() -> Commands.get(names).body().contains("last_label_age"));
    String known = Commands.get(names).body();
    // No enrich, learner or server runs here. Their own tests find their alerts' names among their
    // metrics.
    assertThat(
            Pattern.compile("leafcast_(?!history_stalled|learner_|serve_)\\w+")
                .matcher(Files.readString(alerts))
                .results()
                .map(MatchResult::group))
        .isNotEmpty()
        .allMatch(name -> known.contains('"' + name + '"'));
  }

  private void checkMetrics(Child scorer, Child monitor) throws Exception {
    for (Child server : List.of(scorer, monitor)) {
      assertThat(Commands.get(server.address() + "/ready").statusCode()).isEqualTo(200);
      String all = Commands.get(server.address() + "/metrics").body();
      assertThat(all)
          .contains(
              "\njvm_memory_used_bytes{",
              "\nkafka_stream_thread_commit_total{",
              "\nkafka_consumer_fetch_manager_records_consumed_total{");
      // The names of Kafka's metrics break promtool's naming rules, with units such as ms.
      Path metrics =
          Files.write(
              site.folder.resolve("metrics"),
              all.lines().filter(line -> line.matches("(# \\w+ )?leafcast_.*")).toList());
      Child.of(site.folder, "sh", "-c", "promtool check metrics < \"$0\"", metrics).succeed();
    }
    assertThat(
            Commands.get(monitor.address() + "/metrics")
                .body()
                .lines()
                .filter(line -> line.startsWith("# TYPE leafcast_"))
                .map(line -> line.substring("# TYPE leafcast_".length())))
        .contains(
            "auc gauge",
            "log_loss gauge",
            "normalized_entropy gauge",
            "calibration gauge",
            "score_drift gauge",
            "leaf_drift gauge",
            "window_scored gauge");
  }

  @Test
  @Tag("slow")
  void hundredsOfLearntVersionsAndAnEventFrom1970StayLegible() throws Exception {
    site.publish();
    site.learnVersions(1, 300);
    TopicSetup.prepareFeedback(site.cluster, site.topics);
    long now = System.currentTimeMillis();
    for (int version = 0; version <= 301; version++) {
      long start = version == 0 ? 0 : now - (302 - version) * 10_000L;
      site.send(
              site.topics.metrics(),
              null,
              site.name,
              "{\"version\":%d,\"windowStart\":%d,\"windowEnd\":%d,\"scored\":10,\"drift\":{},\"bins\":[]}"
                  .formatted(Math.max(1, version), start, start + 10_000))
          .get();
    }
    try (Child monitor =
        site.startMonitor("monitor", "--label-wait=10m", "--second-label=ignore")) {
      Site.patiently()
          .until(
              () ->
                  Commands.getJson(monitor.address() + "/api/pooled")
                          .at("/groups/0/version")
                          .asInt()
                      == 301);

      JsonNode pooled = Commands.getJson(monitor.address() + "/api/pooled");
      assertThat(pooled.get("range").asText()).isEqualTo("1h");
      assertThat(pooled.get("groups"))
          .extracting(
              group ->
                  Stream.of("version", "versions", "scored")
                      .map(name -> group.get(name).asInt())
                      .toList())
          .containsExactly(List.of(301, 1, 10), List.of(300, 299, 2990), List.of(1, 1, 10));
      JsonNode models = Commands.getJson(monitor.address() + "/api/state").get("models");
      assertThat(List.of(models.get("versions").size(), models.get("releases").size()))
          .allMatch(size -> size < 60);
      assertThat(Commands.get(monitor.address() + "/api/pooled?range=90d&by=hour").statusCode())
          .isEqualTo(400);
    }
  }
}
