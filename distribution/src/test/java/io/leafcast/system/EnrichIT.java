package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.history.RandomEvents;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.model.internal.history.HistoryDefinition;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The history stage gives the offline values on either engine, whatever becomes of it. */
@Timeout(600)
@Tag("slow")
class EnrichIT extends OnABroker {
  private static final HistoryDefinition BY_CARD = RandomEvents.definition(false, "card");
  private HistorySite history;

  @BeforeEach
  void prepare() {
    history = new HistorySite(site);
  }

  /** Partition 3 stays idle, and partition 0 has most of the backlog. */
  @ParameterizedTest
  @CsvSource({"kafka-streams, 1, 4", "flink, 4, 1"})
  void aSkewedBacklogAndLiveEventsGetTheOfflineValuesAcrossAKillAndARescale(
      String engine, int before, int after) throws Exception {
    history.send(5000, event -> event % 50 < 3 ? event % 50 : 0);
    try (Child first =
        Child.leafcast(
            site.folder,
            history.enrich(engine, "state", HistorySite.TWO_KEYS),
            "--parallelism",
            before)) {
      history.awaitEnriched();
      history.send(300, event -> event % 3);
      history.awaitEnriched();
      history.send(2000, event -> event % 3);
    }
    history.send(3000, event -> event % 50 < 3 ? event % 50 : 1);
    try (Child second =
        Child.leafcast(
            site.folder,
            history.enrich(engine, "state", HistorySite.TWO_KEYS),
            "--parallelism",
            after,
            "--port",
            0)) {
      history.awaitEnriched();
      history.send(300, event -> event % 3);
      history.awaitEnriched();
      assertThat(Commands.get(second.address() + "/metrics").body())
          .contains("leafcast_history_late_total 0", "\nleafcast_history_stalled ")
          .containsPattern("leafcast_history_without_key_total [1-9]");
      second.terminate().succeed();
    }

    history.assertEnrichedOnce(HistorySite.TWO_KEYS);
  }

  @ParameterizedTest
  @ValueSource(strings = {"kafka-streams", "flink"})
  void aRestartKeepsOldStateThatRetentionCouldNotRebuildAndWarmsNewFeatures(String engine)
      throws Exception {
    history.send(600, event -> null);
    history.enrichAll(engine, BY_CARD);
    assertThat(StatusTopic.read(site.cluster, site.topics).plan().wasShuffled()).isFalse();
    long id = StatusTopic.read(site.cluster, site.topics).plan().groups().get(0).id();
    long restart = System.currentTimeMillis();
    history.send(600, event -> null);

    history.enrichAll(engine, HistorySite.TWO_KEYS);

    history.assertEnrichedOnce(BY_CARD);
    history.assertEnrichedOnce(HistorySite.TWO_KEYS, record -> record.timestamp() >= restart);
    assertThat(StatusTopic.read(site.cluster, site.topics).plan().groups())
        .hasSize(2)
        .first()
        .extracting(FeatureGroup::id)
        .isEqualTo(id);
    assertStateOutlivesItsEvents(engine);
  }

  @Test
  void eventsThatAreNotPartitionedByTheKeyAreShuffledAndEnginesTakeTurns() throws Exception {
    history.send(400, event -> event % 4);
    history.enrichAll("kafka-streams", BY_CARD);
    history.send(400, event -> event % 4);
    history.enrichAll("flink", BY_CARD);
    history.send(400, event -> event % 4);
    history.enrichAll("kafka-streams", BY_CARD);

    history.assertEnrichedOnce(BY_CARD);
  }

  @Test
  void aTransactionThatIsOpenInTheLabelsNeitherStallsItNorIsAborted() throws Exception {
    TopicSetup.prepareFeedback(site.cluster, site.topics);
    try (var monitor =
        site.cluster.producer(
            Map.of(
                "transactional.id", site.name + "-monitor", "transaction.timeout.ms", "900000"))) {
      monitor.initTransactions();
      monitor.beginTransaction();
      monitor.send(new ProducerRecord<>(site.topics.labels(), "{}".getBytes(UTF_8))).get();
      history.send(50, event -> event % 4);

      history.enrichAll("kafka-streams", HistorySite.TWO_KEYS);
      monitor.commitTransaction();
    }

    history.assertEnrichedOnce(HistorySite.TWO_KEYS);
  }

  private void assertStateOutlivesItsEvents(String engine) throws Exception {
    history.send(100, event -> null);
    Map<String, Map<String, Object>> expected = history.offline(HistorySite.TWO_KEYS);
    try (Admin admin = site.cluster.admin()) {
      admin
          .deleteRecords(
              StatusTopic.read(site.cluster, site.topics).done().entrySet().stream()
                  .collect(
                      Collectors.toMap(
                          Map.Entry::getKey,
                          done -> RecordsToDelete.beforeOffset(done.getValue()))))
          .all()
          .get();
    }

    history.enrichAll(engine, HistorySite.TWO_KEYS);

    assertThat(
            site.tail("enriched").stream().filter(record -> record.at("/event/id").asInt() >= 1200))
        .hasSize(100)
        .allSatisfy(
            record -> {
              Map<String, Object> row =
                  expected.get(
                      site.topics.events()
                          + "-"
                          + record.get("partition")
                          + "-"
                          + record.get("offset"));
              row.keySet().retainAll(HistorySite.TWO_KEYS.names());
              assertThat(record.get("history")).isEqualTo(Commands.JSON.valueToTree(row));
            });
  }
}
