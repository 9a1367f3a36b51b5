package io.leafcast.scorer.flink.internal.connector;

import java.util.List;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.connector.kafka.source.reader.deserializer.KafkaRecordDeserializationSchema;
import org.apache.flink.util.Collector;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** Passes every record on undecoded, so that no event can fail the source. */
public final class KafkaRecordDeserializer
    implements KafkaRecordDeserializationSchema<KafkaRecord> {
  private static final long serialVersionUID = 1;

  @Override
  public void deserialize(ConsumerRecord<byte[], byte[]> read, Collector<KafkaRecord> out) {
    KafkaRecord record =
        KafkaRecord.of(read.key(), read.value(), List.of(read.headers().toArray()));
    record.partition = read.partition();
    record.offset = read.offset();
    record.timestamp = Math.max(0, read.timestamp());
    out.collect(record);
  }

  @Override
  public TypeInformation<KafkaRecord> getProducedType() {
    return KafkaRecord.TYPE;
  }
}
