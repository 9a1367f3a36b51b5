package io.leafcast.scorer.internal.event;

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
  IncomingEvent withValue(byte @Nullable [] other) {
    return new IncomingEvent(topic, partition, offset, timestamp, key, other, headers);
  }

  /** topic-partition-offset, which is also the event's id unless the scorer is told otherwise. */
  public String position() {
    return topic + "-" + partition + "-" + offset;
  }
}
