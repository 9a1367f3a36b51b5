package io.leafcast.kafka.streams.internal;

import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * Holds each partition back before its first record that is not wanted, and goes on if that record
 * becomes wanted. Filtering inside the topology would not do: Kafka Streams would commit past the
 * records left out, and a later run of the same application would never process them. The wanted
 * ones are handed over as {@link PolledRecords}.
 */
public final class BoundedConsumer extends KafkaConsumer<byte[], byte[]> {
  private final Predicate<ConsumerRecord<?, ?>> wanted;
  private final int mostTogether;
  private final Map<TopicPartition, ConsumerRecord<?, ?>> heldBack = new HashMap<>();

  public BoundedConsumer(
      Map<String, Object> settings, Predicate<ConsumerRecord<?, ?>> wanted, int mostTogether) {
    super(settings, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    this.wanted = wanted;
    this.mostTogether = mostTogether;
  }

  @Override
  public ConsumerRecords<byte[], byte[]> poll(Duration timeout) {
    heldBack.keySet().retainAll(assignment());
    List<TopicPartition> released =
        heldBack.entrySet().stream()
            .filter(held -> wanted.test(held.getValue()))
            .map(Map.Entry::getKey)
            .toList();
    released.forEach(heldBack::remove);
    resume(released);

    ConsumerRecords<byte[], byte[]> polled = super.poll(timeout);
    var kept = new HashMap<TopicPartition, List<ConsumerRecord<byte[], byte[]>>>();
    var nextOffsets = new HashMap<>(polled.nextOffsets());
    for (TopicPartition partition : polled.partitions()) {
      List<ConsumerRecord<byte[], byte[]>> records = polled.records(partition);
      int count = 0;
      while (count < records.size() && wanted.test(records.get(count))) {
        count++;
      }
      if (count < records.size()) {
        ConsumerRecord<byte[], byte[]> first = records.get(count);
        var end = new OffsetAndMetadata(first.offset(), first.leaderEpoch(), "");
        nextOffsets.put(partition, end);
        seek(partition, end);
        pause(List.of(partition));
        heldBack.put(partition, first);
      }
      if (count > 0) {
        kept.put(partition, records.subList(0, count));
      }
    }
    return PolledRecords.gather(new ConsumerRecords<>(kept, nextOffsets), mostTogether);
  }
}
