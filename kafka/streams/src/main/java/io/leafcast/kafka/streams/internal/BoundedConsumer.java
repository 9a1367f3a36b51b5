package io.leafcast.kafka.streams.internal;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Ends each partition before its first event stamped at a given time or later. Filtering inside the
 * topology would not do: Kafka Streams would commit past the events left out, and a later run of
 * the same application would never score them.
 */
final class BoundedConsumer extends KafkaConsumer<byte[], byte[]> {
  private final long untilMillis;

  BoundedConsumer(Map<String, Object> settings, Instant until) {
    super(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    untilMillis = until.toEpochMilli();
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    ConsumerRecords<byte[], byte[]> polled = super.poll(timeout);
    var kept = new HashMap<TopicPartition, List<ConsumerRecord<byte[], byte[]>>>();
    var nextOffsets = new HashMap<>(polled.nextOffsets());
    for (TopicPartition partition : polled.partitions()) {
      List<ConsumerRecord<byte[], byte[]>> records = polled.records(partition);
      int count = 0;
      while (count < records.size() && records.get(count).timestamp() < untilMillis) {
        count++;
      }
      if (count < records.size()) {
        ConsumerRecord<byte[], byte[]> first = records.get(count);
        var end = new OffsetAndMetadata(first.offset(), first.leaderEpoch(), "");
        nextOffsets.put(partition, end);
        seek(partition, end);
        pause(List.of(partition));
      }
      if (count > 0) {
        kept.put(partition, records.subList(0, count));
      }
    }
    return new ConsumerRecords<>(kept, nextOffsets);
  }
}
