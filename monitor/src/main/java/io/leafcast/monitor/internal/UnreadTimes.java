package io.leafcast.monitor.internal;

import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.Backlog;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongSupplier;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.record.TimestampType;

/**
 * Finds the earliest timestamp among the records that a group has not read. Where producers stamp
 * the records, older ones may lie behind the first. So the backlog that a partition has when it is
 * first asked about is read once, for its timestamps. An old record that comes later is a backfill.
 */
final class UnreadTimes implements AutoCloseable {
  private static final Duration LONGEST_READ = Duration.ofMillis(200);
  private static final int MOST_STRAGGLERS = 100_000;

  private final Heads backlog;
  private final Consumer<byte[], byte[]> reader;
  private final LongSupplier nanos;
  private final Map<TopicPartition, Scan> scans = new HashMap<>();

  /** Finds each partition's first unread record, as {@link Backlog} does. */
  interface Heads {
    Stream<Backlog.Head> heads(Map<TopicPartition, Long> read, Map<TopicPartition, Long> ends);
  }

  /** The reading of one partition's first backlog. */
  private static final class Scan {
    /** The records that are older than one before them, and than all after them. */
    final Deque<Backlog.Head> stragglers = new ArrayDeque<>();

    long end;
    long next;
    long latest = Long.MIN_VALUE;

    Scan(long from, long end) {
      next = from;
      this.end = end;
    }

    void add(long offset, long timestamp) {
      if (timestamp >= latest) {
        latest = timestamp;
        return;
      }
      // At the limit, the last one stands for this one too, which only holds the watermark back.
      long time = timestamp;
      while (!stragglers.isEmpty()
          && (stragglers.getLast().timestamp() >= time || stragglers.size() >= MOST_STRAGGLERS)) {
        time = Math.min(time, stragglers.removeLast().timestamp());
      }
      stragglers.add(new Backlog.Head(offset, time));
    }
  }

  UnreadTimes(Cluster cluster, Backlog backlog) {
    this(cluster.committedReader(), backlog::heads, System::nanoTime);
  }

  UnreadTimes(Consumer<byte[], byte[]> reader, Heads backlog, LongSupplier nanos) {
    this.reader = reader;
    this.backlog = backlog;
    this.nanos = nanos;
  }

  /** Returns {@code otherwise} if that is earlier, and the least long while it cannot tell yet. */
  long earliest(Map<TopicPartition, Long> read, Map<TopicPartition, Long> ends, long otherwise) {
    long earliest =
        backlog.heads(read, ends).mapToLong(Backlog.Head::timestamp).reduce(otherwise, Math::min);
    for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
      long from = read.getOrDefault(end.getKey(), 0L);
      Scan scan = scans.computeIfAbsent(end.getKey(), first -> new Scan(from, end.getValue()));
      scan.next = Math.max(scan.next, from);
      scan.end = Math.min(scan.end, end.getValue());
      if (scan.next < scan.end) {
        readOn(end.getKey(), scan);
      }
      while (!scan.stragglers.isEmpty() && scan.stragglers.getFirst().offset() < from) {
        scan.stragglers.removeFirst();
      }
      long straggler =
          Optional.ofNullable(scan.stragglers.peek())
              .map(Backlog.Head::timestamp)
              .orElse(otherwise);
      earliest = scan.next < scan.end ? Long.MIN_VALUE : Math.min(earliest, straggler);
    }
    return earliest;
  }

  @Override
  public void close() {
    reader.close(CloseOptions.timeout(Duration.ZERO));
  }

  private void readOn(TopicPartition partition, Scan scan) {
    reader.assign(List.of(partition));
    reader.seek(partition, scan.next);
    for (long start = nanos.getAsLong();
        scan.next < scan.end && nanos.getAsLong() - start < LONGEST_READ.toNanos(); ) {
      for (ConsumerRecord<byte[], byte[]> record : reader.poll(Duration.ofMillis(50))) {
        if (record.timestampType() == TimestampType.LOG_APPEND_TIME) {
          scan.next = scan.end;
          return;
        }
        scan.add(record.offset(), record.timestamp());
      }
      scan.next = reader.position(partition);
    }
  }
}
