package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.TopicReader;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

class TopicReaderIT extends OnABroker {
  /** Enriched records keep their events' times, and so are older than the markers between them. */
  @Test
  void aReaderGoesOnPastTheMarkerOfALaterCommit() throws Exception {
    String topic = site.topics.scores();
    Instant until = Instant.now().minusSeconds(60);
    try (var producer = site.cluster.producer(Map.of("transactional.id", site.name))) {
      producer.initTransactions();
      for (int second : List.of(-3, -2, -1, 1)) {
        producer.beginTransaction();
        producer.send(
            new ProducerRecord<>(
                topic,
                0,
                until.plusSeconds(second).toEpochMilli(),
                null,
                new byte[] {(byte) second}));
        producer.commitTransaction();
      }
    }

    var read = new ArrayList<Integer>();
    Cluster oneByOne =
        new Cluster(Map.of(Cluster.SERVERS, site.cluster.toString(), "max.poll.records", "1"));
    try (var reader = new TopicReader(oneByOne, topic, null, until)) {
      while (!reader.isAtEnd()) {
        reader.poll().forEach(record -> read.add((int) record.value()[0]));
      }
    }

    assertThat(read).containsExactly(-3, -2, -1);
  }
}
