package io.leafcast.enrich.internal.run;

import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.kafka.internal.topics.HeaderNames;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;

/** Reads what an enricher wrote past its last commit. A request may have been answered from it. */
final class UncommittedRecords {
  private static final Duration POLL = Duration.ofMillis(50);

  private UncommittedRecords() {}

  /**
   * Returns the first header of each event from an offset on. {@code check} throws to end a wait.
   */
  static NavigableMap<Long, byte[]> read(EnrichJob job, int partition, long from, Runnable check) {
    var headers = new TreeMap<Long, byte[]>();
    ConsumerRecord<byte[], byte[]> event = null;
    try (var consumer =
        job.cluster()
            .consumer(
                Map.of(
                    "isolation.level",
                    "read_uncommitted",
                    "auto.offset.reset",
                    "earliest",
                    "fetch.max.wait.ms",
                    "10"))) {
      // An enriched record has its event's timestamp, so that finds the first attempt of several.
      event = firstEvent(consumer, job.partition(partition), from, check);
      var enriched = new TopicPartition(job.topics().enriched(), partition);
      OffsetAndTimestamp first =
          event == null
              ? null
              : consumer.offsetsForTimes(Map.of(enriched, event.timestamp())).get(enriched);
      for (long end = first == null ? 0 : seek(consumer, enriched, first.offset());
          end > 0 && consumer.position(enriched) < end;
          check.run()) {
        for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
          byte[] header = HeaderNames.last(record.headers(), HeaderNames.HISTORY);
          if (header != null) {
            headers.putIfAbsent(Enrichment.read(header).offset(), header);
          }
        }
      }
    } catch (AuthorizationException hidden) {
      // A pipeline that answers no requests does not need the right.
      if (event != null && HeaderNames.last(event.headers(), HeaderNames.REQUEST) != null) {
        throw hidden;
      }
    }
    return headers;
  }

  private static @Nullable ConsumerRecord<byte[], byte[]> firstEvent(
      Consumer<byte[], byte[]> consumer, TopicPartition events, long from, Runnable check) {
    for (long end = seek(consumer, events, from); consumer.position(events) < end; check.run()) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        return record;
      }
    }
    return null;
  }

  /** Returns the partition's end. */
  private static long seek(
      Consumer<byte[], byte[]> consumer, TopicPartition partition, long offset) {
    consumer.assign(List.of(partition));
    consumer.seek(partition, offset);
    return requireNonNull(consumer.endOffsets(List.of(partition)).get(partition));
  }
}
