package io.leafcast.system;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.kafka.internal.clients.BurstProducer;
import java.util.Map;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.junit.jupiter.api.Test;

class BurstProducerIT extends OnABroker {
  @Test
  void everySmallBurstIsSentWithoutLingering() throws Exception {
    Map<String, String> settings =
        Map.of(
            "linger.ms",
            "3600000",
            "delivery.timeout.ms",
            "7200000",
            BurstProducer.LAST_TOPIC,
            site.topics.deadLetters());
    try (var producer = site.cluster.producer(settings)) {
      for (int burst = 0; burst < 200; burst++) {
        Future<RecordMetadata> first =
            producer.send(new ProducerRecord<>(site.topics.scores(), 0, null, new byte[1]));
        producer.send(new ProducerRecord<>(site.topics.deadLetters(), 0, null, new byte[1]));

        assertThat(first.get(1, TimeUnit.MINUTES).offset()).isEqualTo(burst);
      }
    }
  }
}
