package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.broker.internal.EmbeddedBroker;
import io.leafcast.kafka.internal.clients.Cluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Whatever blocks scoring is said aloud. */
@Tag("slow")
@Timeout(300)
class StallIT {
  @TempDir Path folder;

  @Test
  void oneBrokerWithTheStockReplicationOfTransactionsIsNamed() throws Exception {
    try (var broker =
            EmbeddedBroker.start(
                folder.resolve("broker"),
                0,
                Map.of("transaction.state.log.replication.factor", "3"));
        var site = new Site(broker.bootstrapServers(), folder)) {
      site.publish();
      try (Child scorer = site.startScorer("kafka-streams", "state")) {
        scorer
            .awaitText("Scoring cannot start")
            .awaitText("transaction.state.log.replication.factor");
      }
    }
  }

  @Test
  void aScoresTopicBelowItsMinimumOfReplicasTurnsReadyOffUntilItRecovers() throws Exception {
    Map<Integer, List<Integer>> onTwo =
        Map.of(0, List.of(0, 1), 1, List.of(0, 1), 2, List.of(0, 1));
    try (var brokers = new ThreeBrokers(folder);
        Admin admin = Admin.create(Map.of(Cluster.SERVERS, brokers.bootstrapServers()));
        var site =
            new Site(
                Map.of(Cluster.SERVERS, brokers.bootstrapServers()),
                folder,
                topics ->
                    Cluster.await(
                        admin
                            .createTopics(
                                List.of(
                                    new NewTopic(topics.scores(), Map.of(0, List.of(0, 2))),
                                    new NewTopic("__consumer_offsets", onTwo),
                                    new NewTopic("__transaction_state", onTwo)))
                            .all()))) {
      site.publish();
      try (Child scorer = site.startScorer("kafka-streams", "state", "--port", 0)) {
        site.send(8);
        site.awaitScores();

        brokers.node(2).terminate().exitCode();
        site.send(8);

        scorer.awaitText("Scoring has stalled").awaitText("min.insync.replicas");
        assertThat(Commands.get(scorer.address() + "/ready").statusCode()).isEqualTo(503);
        assertThat(Commands.get(scorer.address() + "/metrics").body())
            .contains(
                "leafcast_stalled 1",
                "leafcast_backlog_events 8",
                "leafcast_last_commit_age_seconds ");
        brokers.start(2);
        site.awaitScores();
        Site.patiently().until(() -> Commands.get(scorer.address() + "/ready").statusCode() == 200);
      }
      site.assertScoredOnceByTheRule();
    }
  }

  @Test
  void everyAlertHasACaseThatFiresIt() throws Exception {
    Child.needs(folder, "promtool", "--version");
    Path cases = Commands.ROOT.resolve("distribution/src/test/prometheus/alerts-test.yml");
    assertThat(Child.of(folder, "promtool", "test", "rules", cases).succeed()).contains("SUCCESS");
    String firing = Files.readString(cases);
    assertThat(
            Pattern.compile("alert: (\\w+)")
                .matcher(Files.readString(Commands.ROOT.resolve("config/prometheus/alerts.yml")))
                .results()
                .map(rule -> rule.group(1)))
        .isNotEmpty()
        .allMatch(alert -> firing.contains("alertname: " + alert + "\n        exp_alerts:"));
  }
}
