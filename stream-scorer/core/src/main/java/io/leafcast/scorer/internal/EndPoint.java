package io.leafcast.scorer.internal;

import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;

/**
 * Tells when an application has committed every event before a time, on all its instances. A commit
 * need not reach the end offset, since transaction markers and aborted events take up offsets too;
 * so the question is whether a consumer can still read an event between the two.
 */
public final class EndPoint implements AutoCloseable {
  private static final Duration LOOK = Duration.ofSeconds(2);

  private final String applicationId;
  private final Instant until;
  private final Offsets events;
  private final KafkaConsumer<byte[], byte[]> probe;
  private final Map<TopicPartition, Long> ends = new HashMap<>();

  /** For each partition, an offset that was last found still to hold an event. */
  private final Map<TopicPartition, Long> pending = new HashMap<>();

  public EndPoint(ScoreJob job) {
    this.applicationId = job.applicationId();
    until = Objects.requireNonNullElse(job.until(), Instant.MAX);
    events = new Offsets(job.cluster(), job.topics().events());
    probe =
        job.cluster()
            .consumer(
                Map.of(
                    ConsumerConfig.ISOLATION_LEVEL_CONFIG, "read_committed",
                    ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "earliest",
                    ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG, "50",
                    ConsumerConfig.MAX_POLL_RECORDS_CONFIG, "1"));
  }

  public boolean isReached() {
    if (Instant.now().isBefore(until)) {
      return false;
    }
    try {
      if (ends.isEmpty()) {
        ends.putAll(events.at(until));
      }
      Map<TopicPartition, Long> committed = events.committed(applicationId);
      for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
        if (mayHoldEvent(end.getKey(), committed.getOrDefault(end.getKey(), 0L), end.getValue())) {
          return false;
        }
      }
      return true;
    } catch (RetriableException brokerAway) {
      return false;
    }
  }

  @Override
  public void close() {
    probe.close();
    events.close();
  }

  private boolean mayHoldEvent(TopicPartition partition, long from, long end) {
    if (from >= end) {
      return false;
    }
    if (pending.getOrDefault(partition, -1L) >= from) {
      return true;
    }
    probe.assign(List.of(partition));
    probe.seek(partition, from);
    long deadline = System.nanoTime() + LOOK.toNanos();
    while (probe.position(partition) < end) {
      ConsumerRecords<byte[], byte[]> polled = probe.poll(Duration.ofMillis(50));
      if (!polled.isEmpty()) {
        long offset = polled.iterator().next().offset();
        pending.put(partition, offset < end ? offset : -1);
        return offset < end;
      }
      if (System.nanoTime() > deadline) {
        return true;
      }
    }
    return false;
  }
}
