package io.leafcast.system;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.kafka.internal.topics.TopicSetup;
import java.util.Map;
import java.util.Random;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(200)
class CompressionIT extends OnABroker {
  @Test
  void aNewScoresTopicIsCompressedAndADeadLetterOfNoiseStillFits() throws Exception {
    site.publish();
    var noise = new byte[1_000_000];
    new Random(1).nextBytes(noise);
    site.alter(site.topics.deadLetters(), Map.of("max.message.bytes", "900000"));
    site.send(new ProducerRecord<>(site.topics.events(), "k".getBytes(UTF_8), noise)).get();
    site.send(100);

    site.scoreAll("kafka-streams", "--without-leaves");

    assertThat(TopicSetup.prepare(site.cluster, site.topics).scores().codec()).isEqualTo("lz4");
    assertThat(site.read(site.topics.deadLetters())).hasSize(1);
    assertThat(site.tail("scores")).hasSize(100).allMatch(score -> score.get("leaves").isEmpty());
  }
}
