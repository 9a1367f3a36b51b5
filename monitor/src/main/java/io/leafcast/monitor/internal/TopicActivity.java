package io.leafcast.monitor.internal;

import io.leafcast.kafka.internal.offsets.Offsets;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.TopicPartition;

/** Notes when a topic last grew. A producer's timestamps cannot tell that, except for a start. */
final class TopicActivity {
  private static final long BETWEEN_LOOKS_MILLIS = 2000;

  private final Offsets topic;
  private final AtomicLong grewAt;
  private Map<TopicPartition, Long> ends = Map.of();
  private long lookedAt;

  TopicActivity(Offsets topic, AtomicLong grewAt) {
    this.topic = topic;
    this.grewAt = grewAt;
  }

  void update() {
    long now = System.currentTimeMillis();
    if (now - lookedAt < BETWEEN_LOOKS_MILLIS) {
      return;
    }
    lookedAt = now;
    Map<TopicPartition, Long> latest = topic.latest();
    if (ends.isEmpty()) {
      grewAt.accumulateAndGet(Math.min(now, topic.latestTimestamp()), Math::max);
    } else if (!latest.equals(ends)) {
      grewAt.set(now);
    }
    ends = latest;
  }
}
