package io.leafcast.enrich.internal.run;

import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.model.internal.history.Spans;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.jspecify.annotations.Nullable;

/**
 * Finds the event behind an example, by its id and its time. Examples come roughly in the order of
 * their events, so it reads a stretch of the topic at a time, and keeps the last few.
 */
final class RetainedEvents {
  private static final int STRETCHES_KEPT = 4;
  private static final long BYTES_OF_A_STRETCH = 8 << 20;
  private static final int OVERHEAD_OF_A_RECORD = 300;

  private final Deployment deployment;
  private final Function<ConsumerRecord<byte[], byte[]>, @Nullable String> ids;
  private final Deque<Stretch> newestFirst = new ArrayDeque<>();

  /** The milliseconds of the next stretch. It follows the rate of the events. */
  private long length = Spans.HOUR;

  private record Key(long time, String id) {}

  private record Stretch(long from, long until, Map<Key, PackedRecord> events) {}

  /** {@code ids} gives a record's event id, or null if it has none. */
  RetainedEvents(
      Deployment deployment, Function<ConsumerRecord<byte[], byte[]>, @Nullable String> ids) {
    this.deployment = deployment;
    this.ids = ids;
  }

  /** Returns null if the topic does not hold the event. */
  synchronized @Nullable PackedRecord find(String id, long time) throws InterruptedException {
    var key = new Key(time, EventIds.joined(id));
    while (time < System.currentTimeMillis()) {
      for (Stretch stretch : newestFirst) {
        if (stretch.from() <= time && time < stretch.until()) {
          return stretch.events().get(key);
        }
      }
      read(Math.max(0, time - length / 4), Math.min(time + length, System.currentTimeMillis()));
    }
    return null;
  }

  /** Keeps the stretch, unless it is too large and can be made shorter. */
  private void read(long from, long until) throws InterruptedException {
    var events = new HashMap<Key, PackedRecord>();
    long bytes = 0;
    try (var reader =
        new TopicReader(
            deployment.cluster(),
            deployment.topics().events(),
            Instant.ofEpochMilli(from),
            Instant.ofEpochMilli(until))) {
      while (!reader.isAtEnd()) {
        for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
          bytes += OVERHEAD_OF_A_RECORD + record.serializedValueSize();
          if (bytes > BYTES_OF_A_STRETCH && length > 1) {
            length = Math.max(1, Math.min(length, record.timestamp() - from) / 2);
            return;
          }
          String id = ids.apply(record);
          if (id != null) {
            events.putIfAbsent(
                new Key(record.timestamp(), EventIds.joined(id)),
                PackedRecord.of(record.timestamp(), null, record.value(), record.headers()));
          }
        }
      }
    }
    if (bytes < BYTES_OF_A_STRETCH / 4) {
      length = Math.min(Spans.DAY, 2 * length);
    }
    if (newestFirst.size() == STRETCHES_KEPT) {
      newestFirst.removeLast();
    }
    newestFirst.addFirst(new Stretch(from, until, events));
  }
}
