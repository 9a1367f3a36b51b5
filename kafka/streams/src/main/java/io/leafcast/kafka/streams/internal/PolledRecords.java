package io.leafcast.kafka.streams.internal;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.record.TimestampType;

/**
 * Records that a poll returned from one partition, which pass through Kafka Streams as the header
 * of one record. A processor is not told before a commit, so this is the only way for it to work on
 * many records at a time. Kafka Streams commits past them once that record is processed.
 */
public record PolledRecords(List<ConsumerRecord<byte[], byte[]>> records) implements Header {
  private static final String NAME = "leafcast.polled";

  /** The records that a processor's input stands for. */
  public static List<ConsumerRecord<byte[], byte[]>> in(Headers headers) {
    return ((PolledRecords) headers.lastHeader(NAME)).records();
  }

  /** Replaces each run of up to {@code most} records with the one that stands for them. */
  static ConsumerRecords<byte[], byte[]> gather(ConsumerRecords<byte[], byte[]> polled, int most) {
    var gathered = new HashMap<TopicPartition, List<ConsumerRecord<byte[], byte[]>>>();
    for (TopicPartition partition : polled.partitions()) {
      List<ConsumerRecord<byte[], byte[]>> records = polled.records(partition);
      var standIns = new ArrayList<ConsumerRecord<byte[], byte[]>>();
      for (int first = 0; first < records.size(); first += most) {
        var run = new PolledRecords(records.subList(first, Math.min(records.size(), first + most)));
        standIns.add(standIn(run.records(), new byte[0], new RecordHeaders(new Header[] {run})));
      }
      gathered.put(partition, standIns);
    }
    return new ConsumerRecords<>(gathered, polled.nextOffsets());
  }

  /** While a record waits in its buffer, Kafka Streams commits its offset, so that is the first. */
  static ConsumerRecord<byte[], byte[]> standIn(
      List<ConsumerRecord<byte[], byte[]>> records, byte[] value, Headers headers) {
    ConsumerRecord<byte[], byte[]> first = records.get(0);
    return new ConsumerRecord<>(
        first.topic(),
        first.partition(),
        first.offset(),
        System.currentTimeMillis(),
        TimestampType.CREATE_TIME,
        0,
        value.length,
        null,
        value,
        headers,
        first.leaderEpoch());
  }

  @Override
  public String key() {
    return NAME;
  }

  @Override
  public byte[] value() {
    return new byte[0];
  }

  /** Leaves out the records, which Kafka Streams would otherwise log with a failure. */
  @Override
  public String toString() {
    return records.size() + " records";
  }
}
