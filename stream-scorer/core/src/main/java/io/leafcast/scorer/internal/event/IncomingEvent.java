package io.leafcast.scorer.internal.event;

import java.util.List;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** An event as Kafka holds it. */
public record IncomingEvent(
    String topic,
    int partition,
    long offset,
    long timestamp,
    byte @Nullable [] key,
    byte @Nullable [] value,
    Iterable<Header> headers) {
  private static final int NO_PARTITION = Integer.MIN_VALUE;

  /** An event that is in no topic, and so has an empty position. */
  public static IncomingEvent unlogged(long time, byte @Nullable [] key, byte[] value) {
    return new IncomingEvent("", NO_PARTITION, 0, time, key, value, List.of());
  }

  IncomingEvent withValue(byte @Nullable [] other) {
    return new IncomingEvent(topic, partition, offset, timestamp, key, other, headers);
  }

  /** topic-partition-offset, which is also the event's id unless the scorer is told otherwise. */
  public String position() {
    return partition == NO_PARTITION ? "" : topic + "-" + partition + "-" + offset;
  }
}
