package io.leafcast.monitor.internal.pooled;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;

/** The event times that some windows span, in epoch milliseconds. */
public record TimeSpan(long from, long to) {
  public static final TimeSpan EMPTY = new TimeSpan(Long.MAX_VALUE, 0);

  /** The window of a Metrics record. */
  public static TimeSpan of(JsonNode record) {
    return new TimeSpan(record.path("windowStart").asLong(), record.path("windowEnd").asLong());
  }

  public TimeSpan with(TimeSpan other) {
    return new TimeSpan(Math.min(from, other.from), Math.max(to, other.to));
  }

  /** An empty span is null. */
  public JsonNode json() {
    return from > to
        ? JsonNodeFactory.instance.nullNode()
        : JsonNodeFactory.instance.objectNode().put("from", from).put("to", to);
  }
}
