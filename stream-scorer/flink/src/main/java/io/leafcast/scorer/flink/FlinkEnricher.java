package io.leafcast.scorer.flink;

import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.flink.internal.EnrichPipeline;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.scorer.EnricherSettings;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.streaming.api.datastream.DataStream;

/**
 * Adds history features to a {@link DataStream}, as {@code leafcast enrich} does to a topic.
 *
 * <p>A stream has no offsets, so its order is that of its elements' timestamps, behind its own
 * watermarks. Elements with the same timestamp are ordered by their bytes and a hash of them, so
 * give each the event's own time. The history is in keyed state, and the guarantee is your job's.
 * These calls connect to the brokers.
 */
public final class FlinkEnricher {
  private FlinkEnricher() {}

  /**
   * Returns each event with its history, for {@link FlinkScorer#scoreEnriched}. Labels come only
   * from events that have their own.
   */
  public static DataStream<Tuple2<byte[], byte[]>> enrich(
      DataStream<byte[]> events, EnricherSettings settings) {
    return JavaTerms.call(() -> EnrichPipeline.attach(events, null, settings.job()));
  }

  /**
   * The same, with labels also from a stream of the monitor's examples, or of labels with an {@code
   * eventId}. The events need an id field. The timestamps must be on the events' clock, and their
   * watermark must allow for idleness.
   */
  public static DataStream<Tuple2<byte[], byte[]>> enrich(
      DataStream<byte[]> events, DataStream<byte[]> examples, EnricherSettings settings) {
    return JavaTerms.call(
        () -> EnrichPipeline.attach(events, requireNonNull(examples, "examples"), settings.job()));
  }
}
