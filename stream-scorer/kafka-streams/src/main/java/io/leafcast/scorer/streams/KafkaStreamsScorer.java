package io.leafcast.scorer.streams;

import static java.util.Objects.requireNonNull;

import io.leafcast.scorer.ScorerSettings;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.event.ValueFormat;
import io.micrometer.core.instrument.MeterRegistry;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.streams.kstream.KStream;
import org.jspecify.annotations.Nullable;

/**
 * Scores a {@link KStream}. Each record's timestamp chooses its model by the swap rule. Records
 * keep their keys, timestamps and headers. The guarantee is your application's: set {@code
 * processing.guarantee} to {@code exactly_once_v2} for one score an event.
 *
 * <p>Publish a model first: the stream thread waits for one, and Kafka removes a thread that waits
 * longer than {@code max.poll.interval.ms}. Micrometer's Prometheus registry sums a timer in
 * nanoseconds, which overflows at 292 years. So if you replay old events, use the buckets of {@code
 * leafcast.lag} and not its sum.
 */
public final class KafkaStreamsScorer {
  private KafkaStreamsScorer() {}

  /**
   * The two outputs of a scorer.
   *
   * @param deadLetters the events that cannot be scored, with the header {@code leafcast.reason}
   */
  public record Scored<K, V>(KStream<K, V> scores, KStream<K, V> deadLetters) {}

  /** Events in JSON or Confluent's wire format; scores in JSON, or in Avro with a registry. */
  public static <K> Scored<K, byte[]> scoreBytes(
      KStream<K, byte[]> events, ScorerSettings settings) {
    return attach(events, settings.scoring(), ValueFormat.BYTES, null);
  }

  /**
   * As {@link #scoreBytes(KStream, ScorerSettings)}, and reports the scorer's metrics to your
   * registry with the tag {@code model.topic}.
   */
  public static <K> Scored<K, byte[]> scoreBytes(
      KStream<K, byte[]> events, ScorerSettings settings, MeterRegistry registry) {
    return attach(
        events, settings.scoring(), ValueFormat.BYTES, requireNonNull(registry, "registry"));
  }

  /** Events and scores as Avro records, for your own serdes to read and write. */
  public static <K> Scored<K, GenericRecord> scoreRecords(
      KStream<K, GenericRecord> events, ScorerSettings settings) {
    return attach(events, settings.scoring().forRecords(), ValueFormat.RECORDS, null);
  }

  /**
   * As {@link #scoreRecords(KStream, ScorerSettings)}, and reports the scorer's metrics to your
   * registry with the tag {@code model.topic}.
   */
  public static <K> Scored<K, GenericRecord> scoreRecords(
      KStream<K, GenericRecord> events, ScorerSettings settings, MeterRegistry registry) {
    return attach(
        events,
        settings.scoring().forRecords(),
        ValueFormat.RECORDS,
        requireNonNull(registry, "registry"));
  }

  private static <K, V> Scored<K, V> attach(
      KStream<K, V> events,
      ScorerConfig config,
      ValueFormat<V> valueFormat,
      @Nullable MeterRegistry registry) {
    KStream<K, AttachedProcessor.Result<V>> results =
        events.processValues(() -> new AttachedProcessor<>(config, valueFormat, registry));
    return new Scored<>(
        results.filter((key, result) -> !result.isDeadLetter()).mapValues(result -> result.value()),
        results.filter((key, result) -> result.isDeadLetter()).mapValues(result -> result.value()));
  }
}
