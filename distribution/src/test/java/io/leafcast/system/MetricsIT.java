package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.modeltopic.FollowOptions;
import io.leafcast.modeltopic.LiveModel;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.monitor.internal.Monitor;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.monitor.internal.dashboard.Dashboard;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.run.ScoreEngine;
import io.leafcast.scorer.internal.run.ScorerRunner;
import io.leafcast.scorer.streams.KafkaStreamsScorer;
import io.leafcast.service.internal.status.WebServer;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.KafkaStreams;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** The metrics that dashboards and alerts rely on, at /metrics and in a user's own registry. */
@Tag("slow")
@Timeout(300)
class MetricsIT extends OnABroker {
  private static final List<String> PROGRESS =
      List.of(
          "backlog_events gauge",
          "last_commit_age_seconds gauge",
          "stalled gauge",
          "lost_events_total counter");
  private static final List<String> SCORER =
      List.of(
          "scored_total counter",
          "flagged_total counter",
          "unusable_labels_total counter",
          "dead_letters_total counter",
          "scoring_seconds histogram",
          "lag_seconds histogram");
  private static final List<String> FOLLOWER =
      List.of(
          "live_version gauge",
          "swaps_total counter",
          "failed_loads_total counter",
          "late_releases_total counter",
          "model_topic_read_age_seconds gauge");
  private static final String SCORING_BOUNDS =
      "5.12E-7 1.024E-6 2.048E-6 4.096E-6 8.192E-6 1.6384E-5 3.2768E-5 6.5536E-5 1.31072E-4"
          + " 2.62144E-4 5.24288E-4 0.001048576 0.002097152 0.004194304 0.008388608 0.016777216"
          + " +Inf";
  private static final String LAG_BOUNDS =
      "0.004 0.008 0.016 0.032 0.064 0.128 0.256 0.512 1.024 2.048 4.096 8.192 16.384 32.768 65.536"
          + " 131.072 262.144 524.288 1048.576 2097.152 4194.304 +Inf";

  private static String scrape(String address) throws Exception {
    return Commands.get(address + "/metrics").body();
  }

  private static List<String> find(String regex, String text) {
    return Pattern.compile(regex).matcher(text).results().map(found -> found.group(1)).toList();
  }

  private static List<String> types(String text) {
    return find("# TYPE leafcast_(.*)", text);
  }

  private static void assertReleasedBounds(String text) {
    assertThat(String.join(" ", find("leafcast_scoring_seconds_bucket.*le=\"(.*?)\"", text)))
        .isEqualTo(SCORING_BOUNDS);
    assertThat(String.join(" ", find("leafcast_lag_seconds_bucket.*le=\"(.*?)\"", text)))
        .isEqualTo(LAG_BOUNDS);
  }

  private ScorerRunner idleScorer() {
    return new ScorerRunner(
        ScoreJob.of(ScorerConfig.of(Deployment.of(site.cluster, site.name))),
        ScoreEngine.named("kafka-streams"),
        site.folder);
  }

  @Test
  void aScorerKeepsTheReleasedNamesLabelsAndBounds() throws Exception {
    try (var server = new WebServer("127.0.0.1", 0, idleScorer())) {
      String text = scrape(server.address());
      assertThat(types(text))
          .containsExactlyInAnyOrderElementsOf(
              Stream.of(SCORER, PROGRESS).flatMap(List::stream).toList());
      assertReleasedBounds(text);
      assertThat(find("leafcast_flagged_total\\{flag=\"(.*)\"} 0", text))
          .containsExactlyInAnyOrder(
              "canary",
              "revoked",
              "override",
              "future",
              "late-release",
              "fallback",
              "repeat",
              "cold-history");
      assertThat(find("leafcast_dead_letters_total\\{reason=\"(.*)\"} 0", text))
          .containsExactlyInAnyOrder(
              "empty",
              "malformed",
              "unknown-schema",
              "too-large",
              "wrong-kind",
              "unseen-category",
              "no-columns",
              "no-id",
              "pruned-version",
              "no-history");
    }
  }

  @Test
  void aReplayOfOldEventsIsCountedAndSummedExactly() throws Exception {
    ScorerRunner runner = idleScorer();
    try (var server = new WebServer("127.0.0.1", 0, runner)) {
      var score = new Score();
      score.scoringNanos = 600;
      score.lagMillis = Duration.ofDays(365).toMillis();
      score.flags = Flag.CANARY.bit();
      for (int i = 0; i < 1000; i++) {
        runner.counts().addScore(score);
      }
      assertThat(scrape(server.address()).lines())
          .contains(
              "leafcast_scored_total 1000",
              "leafcast_flagged_total{flag=\"canary\"} 1000",
              "leafcast_flagged_total{flag=\"future\"} 0",
              "leafcast_scoring_seconds_bucket{le=\"5.12E-7\"} 0",
              "leafcast_scoring_seconds_bucket{le=\"1.024E-6\"} 1000",
              "leafcast_lag_seconds_sum 31536000000");
    }
  }

  @Test
  void aMonitorKeepsTheReleasedNamesAndLeavesOutWhatIsUndefined() throws Exception {
    var monitor =
        new Monitor(
            new MonitorJob(
                Deployment.of(site.cluster, site.name),
                "monitor",
                "scorer",
                SettingValues.NONE,
                MonitorJob.Windows.USUAL,
                WireFormat.Format.JSON,
                1),
            site.folder);
    try (var dashboard = new Dashboard(monitor);
        var server = new WebServer("127.0.0.1", 0, dashboard)) {
      assertThat(types(scrape(server.address())))
          .containsExactlyInAnyOrder(
              "monitor_backlog_events gauge",
              "monitor_stalled gauge",
              "monitor_scores_total counter",
              "monitor_unreadable_scores_total counter",
              "monitor_labels_total counter",
              "monitor_examples_total counter");
      monitor.counts().closedUpTo.set(1);
      monitor.counts().totals.put("late", 3L);
      assertThat(scrape(server.address()).lines())
          .contains(
              "# TYPE leafcast_monitor_lag_seconds gauge",
              "# TYPE leafcast_monitor_stray_labels_total counter",
              "leafcast_monitor_stray_labels_total{kind=\"late\"} 3");
    }
  }

  @Test
  void embeddedFlinkReportsItsEventsAndItsKafkaClients() throws Exception {
    site.publish();
    site.send(10);
    try (Child scorer = Child.leafcast(site.folder, site.score("flink", "--port", 0))) {
      site.awaitScores();
      String text = scrape(scorer.address());
      assertThat(types(text))
          .containsExactlyInAnyOrderElementsOf(
              Stream.of(SCORER, PROGRESS, FOLLOWER).flatMap(List::stream).toList());
      assertThat(text)
          .contains("\nleafcast_scored_total 10\n", "\nkafka_producer_record_send_total{")
          .containsPattern(
              "kafka_consumer_fetch_manager_records_consumed_total.*topic=\""
                  + site.name
                  + ".events\"");
    }
  }

  @Test
  void theTasksOfAUsersTopologyShareTheMetersOfItsRegistry() throws Exception {
    site.publish();
    site.send(40);
    site.send("{".getBytes(UTF_8));
    var registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    var builder = new StreamsBuilder();
    KafkaStreamsScorer.scoreBytes(
        builder.stream(site.topics.events(), Consumed.with(Serdes.ByteArray(), Serdes.ByteArray())),
        ScorerSettings.of(site.name, site.cluster.settings()),
        registry);
    var settings = new Properties();
    settings.putAll(site.cluster.settings());
    settings.putAll(Map.of("application.id", site.name, "state.dir", site.folder.toString()));
    String tag = "model_topic=\"" + site.topics.models() + "\"";
    try (var streams = new KafkaStreams(builder.build(), settings)) {
      streams.start();
      Site.patiently()
          .untilAsserted(
              () ->
                  assertThat(registry.scrape().lines())
                      .contains(
                          "leafcast_scored_total{" + tag + "} 40.0",
                          "leafcast_lag_seconds_count{" + tag + "} 40",
                          "leafcast_dead_letters_total{" + tag + ",reason=\"malformed\"} 1.0",
                          "leafcast_live_version{" + tag + "} 1.0"));
      assertThat(types(registry.scrape())).containsAll(SCORER).containsAll(FOLLOWER);
      assertReleasedBounds(registry.scrape());
    }
    assertThat(types(registry.scrape())).containsAll(SCORER).doesNotContainAnyElementsOf(FOLLOWER);
  }

  @Test
  void liveModelsReportUntilTheLastOneIsClosed() {
    site.publish();
    MeterRegistry registry = new SimpleMeterRegistry();
    FollowOptions options =
        FollowOptions.defaults()
            .meterRegistry(registry)
            .allowStale()
            .startTimeout(Child.PATIENCE)
            .requestTimeout(Child.PATIENCE);
    LiveModel first = LiveModel.follow(site.name, site.cluster.settings(), options);
    try (LiveModel second = LiveModel.follow(site.name, site.cluster.settings(), options)) {
      first.close();
      first.close();
      site.publish();
      System.gc();
      Site.patiently()
          .untilAsserted(
              () ->
                  assertThat(
                          registry
                              .get("leafcast.live.version")
                              .tag("model.topic", site.topics.models())
                              .gauge()
                              .value())
                      .isEqualTo(2));
    }
    assertThat(registry.getMeters()).isEmpty();
  }
}
