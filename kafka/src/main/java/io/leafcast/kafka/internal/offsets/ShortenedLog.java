package io.leafcast.kafka.internal.offsets;

import io.leafcast.LeafcastException;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;

/**
 * The errors for a partition that ends before where it has been read to. A consumer would go back
 * to its start and score everything twice, or pass over the new records at the old offsets. Only a
 * person can know where to go on.
 */
public final class ShortenedLog {
  private ShortenedLog() {}

  /**
   * Fails if the group has committed an offset that its partition has not reached, or has lost and
   * then grown past again.
   */
  public static void check(Offsets topic, String group) {
    // In this order, a commit that is made meanwhile cannot be ahead.
    Map<TopicPartition, Long> committed = topic.committed(group);
    topic
        .latest()
        .forEach(
            (partition, end) -> {
              long offset = committed.getOrDefault(partition, 0L);
              if (offset > end) {
                throw failure(
                    group,
                    partition,
                    "ends at offset %d, but %s has committed %d".formatted(end, group, offset));
              }
            });
    topic
        .diverged(group)
        .forEach(
            (partition, offset) -> {
              throw wentBack(group, partition, offset);
            });
  }

  /** The error for a partition whose reader has gone back from one offset to an earlier one. */
  public static LeafcastException wentBack(String group, TopicPartition partition, long from) {
    return failure(
        group, partition, "no longer has the records that were read up to offset " + from);
  }

  private static LeafcastException failure(String group, TopicPartition partition, String what) {
    return new LeafcastException(
        ("partition %d of %s %s. A broker has lost the end of its log, or the offset was reset too"
             + " far. Stop every scorer, and give the offset of the first unscored event with:"
             + " kafka-consumer-groups.sh --reset-offsets --group %s --topic %2$s:%1$d --to-offset"
             + " N --execute")
            .formatted(partition.partition(), partition.topic(), what, group));
  }
}
