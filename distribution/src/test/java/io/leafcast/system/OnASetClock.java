package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.history.RandomTraffic;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.model.internal.history.HistoryDefinition;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** Tests of history whose events may keep the timestamps that they are sent with. */
abstract class OnASetClock extends OnABroker {
  static final HistoryDefinition HISTORY = HistorySite.TWO_KEYS;

  final Random random = new Random(1);
  HistorySite history;

  /**
   * A pipeline whose events keep the timestamps that they are sent with, so that the test has the
   * clock.
   */
  void open(int partitions) throws Exception {
    site.close();
    site =
        new Site(
            Map.of("bootstrap.servers", broker.bootstrapServers()),
            site.folder,
            topics -> {
              try (Admin admin =
                  new Cluster(Map.of("bootstrap.servers", broker.bootstrapServers())).admin()) {
                Map<String, String> forGood = Map.of("retention.ms", "-1");
                Cluster.await(
                    admin
                        .createTopics(
                            List.of(
                                new NewTopic(topics.events(), partitions, (short) 1)
                                    .configs(forGood),
                                new NewTopic(topics.labels(), 2, (short) 1).configs(forGood)))
                        .all());
              }
            });
    history = new HistorySite(site);
    Commands.run("settings", "set", "--id-field=id", site.flags());
  }

  void send(List<RandomTraffic.Event> events, int partitions) throws Exception {
    site.alter(site.topics.events(), Map.of("message.timestamp.type", "CreateTime"));
    try (var producer = site.cluster.producer(Map.of())) {
      events.stream()
          .map(
              event ->
                  producer.send(
                      new ProducerRecord<>(
                          site.topics.events(),
                          random.nextInt(partitions),
                          event.timestamp(),
                          (byte[]) null,
                          Commands.JSON.valueToTree(event.fields()).toString().getBytes(UTF_8))))
          .toList()
          .forEach(Cluster::await);
    }
    site.alter(site.topics.events(), Map.of("message.timestamp.type", "LogAppendTime"));
  }

  void sendLabels(List<RandomTraffic.Label> labels) {
    labels.stream()
        .map(label -> site.send(site.topics.labels(), label.timestamp(), label.id(), label.text()))
        .toList()
        .forEach(Cluster::await);
  }

  void deleteEventsBefore(Map<TopicPartition, Long> offsets) {
    try (Admin admin = site.cluster.admin()) {
      var before = new HashMap<TopicPartition, RecordsToDelete>();
      offsets.forEach(
          (partition, offset) -> before.put(partition, RecordsToDelete.beforeOffset(offset)));
      Cluster.await(admin.deleteRecords(before).all());
    }
  }
}
