package io.leafcast.examples;

import io.leafcast.model.Model;
import io.leafcast.scorer.EnricherSettings;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.scorer.streams.KafkaStreamsEnricher;
import io.leafcast.scorer.streams.KafkaStreamsScorer;
import io.leafcast.scorer.streams.KafkaStreamsScorer.Scored;
import java.util.List;
import java.util.Map;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;

/** Scoring in a topology, as docs/java-api.md shows it. */
public final class StreamsExample {
  private StreamsExample() {}

  public static void ofBytes(StreamsBuilder builder, String name, Map<String, String> kafka) {
    KStream<byte[], byte[]> events =
        builder.stream(name + ".events", Consumed.with(Serdes.ByteArray(), Serdes.ByteArray()));
    Scored<byte[], byte[]> scored =
        KafkaStreamsScorer.scoreBytes(events, ScorerSettings.of(name, kafka));
    scored.scores().to(name + ".scores", Produced.valueSerde(Serdes.ByteArray()));
    scored.deadLetters().to(name + ".dead-letters", Produced.valueSerde(Serdes.ByteArray()));
  }

  public static void ofRecords(
      StreamsBuilder builder, String name, Map<String, String> kafka, Serde<GenericRecord> avro) {
    KStream<String, GenericRecord> events =
        builder.stream(name + ".events", Consumed.with(Serdes.String(), avro));
    ScorerSettings settings = ScorerSettings.of(name, kafka).withIdField("id").withOneHot();
    Scored<String, GenericRecord> scored = KafkaStreamsScorer.scoreRecords(events, settings);
    scored.scores().to(name + ".scores", Produced.with(Serdes.String(), avro));
    scored.deadLetters().to(name + ".dead-letters", Produced.with(Serdes.String(), avro));
  }

  public static void withHistory(
      StreamsBuilder builder, String name, Map<String, String> kafka, Model model) {
    KStream<String, byte[]> events =
        builder.stream(name + ".events", Consumed.with(Serdes.String(), Serdes.ByteArray()))
            .filter((key, value) -> value != null);
    EnricherSettings history = EnricherSettings.of(name, kafka, List.of(model));
    KStream<String, byte[]> enriched =
        KafkaStreamsEnricher.enrich(builder, events, Serdes.String(), history);
    var scored = KafkaStreamsScorer.scoreBytes(enriched, ScorerSettings.of(name, kafka));
    scored.scores().to(name + ".scores", Produced.with(Serdes.String(), Serdes.ByteArray()));
  }
}
