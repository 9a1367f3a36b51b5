package io.leafcast.scorer.flink;

import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.clients.UnreachableException;
import io.leafcast.modeltopic.internal.entries.ModelTopicReader;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.schemas.internal.avro.AvroScoreWriter;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.event.ValueFormat;
import org.apache.avro.generic.GenericRecord;
import org.apache.flink.api.common.typeinfo.PrimitiveArrayTypeInfo;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.flink.api.java.tuple.Tuple2;
import org.apache.flink.formats.avro.typeutils.GenericRecordAvroTypeInfo;
import org.apache.flink.streaming.api.datastream.DataStream;
import org.apache.flink.streaming.api.datastream.SingleOutputStreamOperator;
import org.apache.flink.util.OutputTag;
import org.apache.kafka.common.KafkaException;

/**
 * Scores a {@link DataStream}. Each element's timestamp, which {@code KafkaSource} takes from the
 * Kafka record, chooses its model by the swap rule; an element with none is scored as of now. The
 * operator keeps no state. A stream has no offsets or keys, so these settings or the stored ones
 * must name an id field.
 */
public final class FlinkScorer {
  private FlinkScorer() {}

  /**
   * The two outputs of a scorer.
   *
   * @param deadLetters each event that cannot be scored, with the reason
   */
  public record Scored<V>(
      SingleOutputStreamOperator<V> scores, DataStream<Tuple2<V, String>> deadLetters) {}

  /** Events in JSON or Confluent's wire format; scores in JSON, or in Avro with a registry. */
  public static Scored<byte[]> scoreBytes(DataStream<byte[]> events, ScorerSettings settings) {
    return attach(
        events,
        settings.scoring(),
        ValueFormat.BYTES,
        events.getType(),
        events.getType(),
        event -> Tuple2.of(event, null));
  }

  /**
   * Scores what {@link FlinkEnricher} returns. The scores are those of {@link #scoreBytes}, and a
   * dead letter is the event alone.
   */
  public static Scored<byte[]> scoreEnriched(
      DataStream<Tuple2<byte[], byte[]>> events, ScorerSettings settings) {
    TypeInformation<byte[]> bytes = PrimitiveArrayTypeInfo.BYTE_PRIMITIVE_ARRAY_TYPE_INFO;
    return attach(events, settings.scoring(), ValueFormat.BYTES, bytes, bytes, pair -> pair);
  }

  /** Events and scores as Avro records. It needs {@code flink-avro} on the class path. */
  public static Scored<GenericRecord> scoreRecords(
      DataStream<GenericRecord> events, ScorerSettings settings) {
    return attach(
        events,
        settings.scoring().forRecords(),
        ValueFormat.RECORDS,
        events.getType(),
        AvroTypes.score(),
        event -> Tuple2.of(event, null));
  }

  private static <E, V> Scored<V> attach(
      DataStream<E> events,
      ScorerConfig config,
      ValueFormat<V> valueFormat,
      TypeInformation<V> eventType,
      TypeInformation<V> scoreType,
      AttachedFunction.Parts<E, V> parts) {
    if (config.flags().get(PipelineSetting.ID_FIELD) == null && !storesAnIdField(config)) {
      throw new WrongCallException(
          "a DataStream has no offsets or keys to make event ids from; call withIdField");
    }
    TypeInformation<Tuple2<V, String>> pair = Types.TUPLE(eventType, Types.STRING);
    var deadLetters = new OutputTag<>("leafcast-dead-letters", pair);
    SingleOutputStreamOperator<V> scores =
        events
            .process(new AttachedFunction<>(config, valueFormat, deadLetters, parts), scoreType)
            .name("Leafcast scorer");
    return new Scored<>(scores, scores.getSideOutput(deadLetters));
  }

  private static boolean storesAnIdField(ScorerConfig config) {
    try (var topic = new ModelTopicReader(config.cluster(), config.topics().models())) {
      config.cluster().checkReachable();
      return topic.exists()
          && topic.readToEnd().settings().latest().get(PipelineSetting.ID_FIELD) != null;
    } catch (UnreachableException | KafkaException cannotTell) {
      return false;
    }
  }

  /** This is a separate class so that a job of bytes never loads {@code flink-avro}. */
  private static final class AvroTypes {
    static TypeInformation<GenericRecord> score() {
      return new GenericRecordAvroTypeInfo(AvroScoreWriter.schema());
    }
  }
}
