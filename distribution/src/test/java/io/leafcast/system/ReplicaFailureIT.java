package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.enrich.internal.state.LabelLog;
import io.leafcast.history.History;
import io.leafcast.history.RandomEvents;
import io.leafcast.kafka.internal.clients.Cluster;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A follower dies, so its leader hides what it has stamped until it has dropped that follower. */
@Tag("slow")
@Timeout(600)
class ReplicaFailureIT {
  private static final long LABELS_COUNT = RandomEvents.DELAY + 2 * RandomEvents.HOP;

  private static ThreeBrokers brokers;

  private Site site;
  private KafkaProducer<byte[], byte[]> leaderOnly;

  @BeforeAll
  static void startBrokers(@TempDir Path folder) throws Exception {
    brokers = new ThreeBrokers(folder);
  }

  @AfterAll
  static void stopBrokers() {
    brokers.close();
  }

  @BeforeEach
  void open(@TempDir Path folder) throws Exception {
    if (!brokers.node(2).isAlive()) {
      brokers.start(2);
      brokers.node(2).awaitText("Kafka Server started");
    }
    site = new Site(brokers.bootstrapServers(), folder);
    leaderOnly =
        new KafkaProducer<>(
            Map.of(
                Cluster.SERVERS,
                brokers.bootstrapServers(),
                "acks",
                "1",
                "request.timeout.ms",
                "1000",
                "metadata.max.age.ms",
                "200"),
            new ByteArraySerializer(),
            new ByteArraySerializer());
  }

  @AfterEach
  void close() {
    leaderOnly.close();
    site.close();
  }

  @Test
  void aHiddenReleaseChangesNoScore() throws Exception {
    site.publish();
    site.publish();
    try (Child scorer = site.startScorer("kafka-streams", "state")) {
      site.send(8);
      site.awaitScores();
      brokers.leaveLastWithOnly(new TopicPartition(site.topics.models(), 0));

      brokers.node(2).close();
      site.sendDuring(() -> site.rollBackTo(1));

      site.awaitScores();
      scorer.terminate().succeed();
    }
    assertThat(site.assertScoredOnceByTheRule().values())
        .allMatch(score -> score.get("flags").isEmpty());
  }

  @Test
  void aHiddenEventKeepsItsPlaceInTheHistory() throws Exception {
    var history = new HistorySite(site);
    try (Child enrich =
        Child.leafcast(
            site.folder, history.enrich("kafka-streams", "state", HistorySite.TWO_KEYS))) {
      pay(0, 0, 0);
      history.awaitEnriched();
      brokers.leaveLastWithOnly(new TopicPartition(site.topics.events(), 0));

      brokers.node(2).close();
      pay(0, 1, 1);
      pay(1, 2, 2);

      site.awaitCount(site.topics.enriched(), 3);
      enrich.terminate().succeed();
    }
    history.assertEnrichedOnce(HistorySite.TWO_KEYS);
  }

  @Test
  void aHiddenLabelCountsForTheEventsAfterIt() throws Exception {
    var history = new HistorySite(site);
    Commands.run("settings", "set", "--id-field", "id", site.flags());
    List<String> command = history.enrich("kafka-streams", "state", HistorySite.TWO_KEYS);
    try (Child enrich = Child.leafcast(site.folder, command)) {
      enrich.awaitText("Enriching");
      pay(0, 0, 0);
      append(site.topics.labels(), 0, Map.of("eventId", "other", "label", 0));
      history.awaitEnriched();
      brokers.leaveLastWithOnly(new TopicPartition(site.topics.labels(), 0));

      brokers.node(2).close();
      long stamped = append(site.topics.labels(), 0, Map.of("eventId", "0", "label", 1));
      Site.patiently().until(() -> System.currentTimeMillis() > stamped + LabelLog.LAG);
      pay(0, 1, LABELS_COUNT);

      site.awaitCount(site.topics.enriched(), 2);
      enrich.terminate().succeed();
    }
    History offline = History.of(RandomEvents.model(HistorySite.TWO_KEYS));
    var labelled = new HashMap<>(payment(0, 0));
    labelled.put("fraud", 1L);
    offline.enrich(labelled);
    HistorySite.assertValues(
        site.read(site.topics.enriched()).get(1),
        HistorySite.TWO_KEYS,
        offline.enrich(payment(1, LABELS_COUNT)));
  }

  private static Map<String, Object> payment(long id, long after) {
    return Map.of("id", id, "time", RandomEvents.START + after, "card", "a", "amount", 1.5);
  }

  private void pay(int partition, long id, long after) throws Exception {
    append(site.topics.events(), partition, payment(id, after));
  }

  /** Waits for the leader alone, and returns its timestamp. */
  private long append(String topic, int partition, Map<String, Object> value) throws Exception {
    return leaderOnly
        .send(new ProducerRecord<>(topic, partition, null, Commands.JSON.writeValueAsBytes(value)))
        .get()
        .timestamp();
  }
}
