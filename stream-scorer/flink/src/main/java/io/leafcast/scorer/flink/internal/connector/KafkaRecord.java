package io.leafcast.scorer.flink.internal.connector;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.flink.api.common.typeinfo.TypeInformation;
import org.apache.flink.api.common.typeinfo.Types;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.internals.RecordHeader;
import org.jspecify.annotations.Nullable;

/** A Kafka record between Flink's operators: a POJO of arrays, which Flink copies without Kryo. */
public final class KafkaRecord {
  private static final TypeInformation<?> BYTES = Types.PRIMITIVE_ARRAY(Types.BYTE);
  private static final String[] NO_NAMES = {};
  private static final byte[][] NO_VALUES = {};

  public static final TypeInformation<KafkaRecord> TYPE =
      Types.POJO(
          KafkaRecord.class,
          Map.of(
              "partition",
              Types.INT,
              "offset",
              Types.LONG,
              "leaderEpoch",
              Types.INT,
              "timestamp",
              Types.LONG,
              "key",
              BYTES,
              "value",
              BYTES,
              "headerNames",
              Types.OBJECT_ARRAY(Types.STRING),
              "headerValues",
              Types.OBJECT_ARRAY(BYTES)));

  public int partition;
  public long offset;

  /** It is negative where it is not known. */
  public int leaderEpoch = -1;

  public long timestamp;
  public byte @Nullable [] key;
  public byte @Nullable [] value;
  public String[] headerNames = NO_NAMES;
  public byte[][] headerValues = NO_VALUES;

  /** A record with no timestamp gets 0. */
  static KafkaRecord of(ConsumerRecord<byte[], byte[]> read) {
    var record = new KafkaRecord();
    record.partition = read.partition();
    record.offset = read.offset();
    record.leaderEpoch = read.leaderEpoch().orElse(-1);
    record.timestamp = Math.max(0, read.timestamp());
    record.key = read.key();
    record.value = read.value();
    Header[] headers = read.headers().toArray();
    if (headers.length > 0) {
      record.headerNames = Stream.of(headers).map(Header::key).toArray(String[]::new);
      record.headerValues = Stream.of(headers).map(Header::value).toArray(byte[][]::new);
    }
    return record;
  }

  public List<Header> headers() {
    var headers = new ArrayList<Header>(headerNames.length);
    for (int i = 0; i < headerNames.length; i++) {
      headers.add(new RecordHeader(headerNames[i], headerValues[i]));
    }
    return headers;
  }
}
