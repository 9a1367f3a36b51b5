package io.leafcast.scorer.streams;

import io.leafcast.enrich.streams.internal.EnrichTopology;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.scorer.EnricherSettings;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.kstream.KStream;

/**
 * Adds history features to a {@link KStream}, as {@code leafcast enrich} does to a topic. The
 * application must have {@code processing.guarantee} set to {@code exactly_once_v2}.
 */
public final class KafkaStreamsEnricher {
  private KafkaStreamsEnricher() {}

  /**
   * Returns the events with a header that {@link KafkaStreamsScorer} reads. They keep their keys,
   * values, timestamps and other headers.
   *
   * <p>The stream must come from the settings' events topic and keep its records' timestamps. It
   * may be filtered and mapped on the way, but not repartitioned or merged. Label features also
   * read the topic {@code name.labels}. This call connects to the brokers.
   *
   * @param keys the serde of the stream's keys
   */
  public static <K> KStream<K, byte[]> enrich(
      StreamsBuilder builder, KStream<K, byte[]> events, Serde<K> keys, EnricherSettings settings) {
    String topic = settings.job().topics().events();
    return JavaTerms.call(
            () ->
                EnrichTopology.attach(
                    builder,
                    events.selectKey((key, value) -> keys.serializer().serialize(topic, key)),
                    settings.job()))
        .selectKey((key, value) -> keys.deserializer().deserialize(topic, key));
  }
}
