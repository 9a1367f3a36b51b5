package io.leafcast.enrich.internal.run;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.routing.PlanChangedException;
import io.leafcast.kafka.internal.offsets.Backlog;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Derives each source's watermark from offsets, so that an idle partition holds nothing back and a
 * backlog reorders nothing.
 *
 * <p>The latest timestamp in the topics, and the time that has passed since it was seen, give a
 * time that the brokers' clocks have passed. A record beyond the end offsets that are read next is
 * stamped later than that, less {@link #SLACK_MILLIS}. So once a router has taken every record
 * before its end offset, that time is its watermark, unless a replica holds a record back.
 */
final class SourceWatermarks {
  /** Allows for the brokers' clocks to differ, and for a record to be replicated. */
  static final long SLACK_MILLIS = 500;

  /** After the last record, the watermark rises for this long and then rests. */
  private static final long RISES_FOR_MILLIS = 3000;

  private static final long STUCK_MILLIS = 10_000;
  private static final long NOT_HERE = -1;

  /**
   * From {@code from} up to {@code end} there is no record, and none after that is stamped before
   * {@code time}.
   */
  record Watermark(long from, long end, long time) {}

  /** What it asks of the brokers. */
  interface Logs {
    /** The latest timestamp in any source, or a negative number if all are empty. */
    long latestTimestamp();

    /** Those of the partitions whose leader has stamped a record that lies past their end. */
    Set<TopicPartition> unreplicated(List<TopicPartition> partitions);

    Map<TopicPartition, Long> ends();

    Map<TopicPartition, Long> committed(String group);

    /** Returns {@link Backlog#UNKNOWN} where an open transaction may hide a record. */
    Optional<Backlog.Head> firstRecord(TopicPartition partition, long from, long end);

    /** Tells of a transaction that has been open for too long. */
    void reportBlocked(TopicPartition partition);
  }

  private final List<TopicPartition> sources;
  private final Logs logs;
  private final LongSupplier nanoTime;
  private final AtomicLongArray positions;
  private final AtomicReferenceArray<@Nullable Watermark> watermarks;
  private final long[] lastPositions;
  private final long[] flowingAt;
  private volatile @Nullable String group;
  private Map<TopicPartition, Long> lastEnds = Map.of();
  private long latestTimestamp = -1;
  private long timestampSeenAt;
  private long movedAt;

  SourceWatermarks(List<TopicPartition> sources, Logs logs, LongSupplier nanoTime) {
    this.sources = sources;
    this.logs = logs;
    this.nanoTime = nanoTime;
    lastPositions = new long[sources.size()];
    Arrays.fill(lastPositions, NOT_HERE);
    positions = new AtomicLongArray(lastPositions);
    watermarks = new AtomicReferenceArray<>(sources.size());
    flowingAt = new long[sources.size()];
  }

  /**
   * An application may leave records out before the enricher, so its commits also show how far it
   * has read.
   */
  void followCommitsOf(String applicationId) {
    group = applicationId;
  }

  /** Returns the watermark that a router has reached at this position. Any thread may ask. */
  Optional<Watermark> reached(int source, long position) {
    return Optional.ofNullable(watermarks.get(source)).filter(found -> position >= found.from());
  }

  /** Notes how far a router in this process has read. Any thread may call it. */
  void setPosition(int source, long position) {
    positions.set(source, position);
  }

  /** One thread calls it again and again. */
  void update() {
    long[] reached = IntStream.range(0, sources.size()).mapToLong(positions::getAcquire).toArray();
    long newest = logs.latestTimestamp();
    long now = TimeUnit.NANOSECONDS.toMillis(nanoTime.getAsLong());
    if (newest != latestTimestamp) {
      latestTimestamp = newest;
      timestampSeenAt = now;
      movedAt = now;
    }
    Set<TopicPartition> unreplicated = logs.unreplicated(sources);
    Map<TopicPartition, Long> ends = logs.ends();
    if (ends.size() != sources.size()) {
      throw new PlanChangedException(null);
    }
    movedAt = ends.equals(lastEnds) ? movedAt : now;
    lastEnds = ends;
    long time =
        newest < 0
            ? 0
            : newest + Math.min(now, movedAt + RISES_FOR_MILLIS) - timestampSeenAt - SLACK_MILLIS;
    String application = group;
    Map<TopicPartition, Long> committed =
        application == null ? Map.of() : logs.committed(application);
    for (int source = 0; source < reached.length; source++) {
      TopicPartition partition = sources.get(source);
      if (reached[source] != NOT_HERE && !unreplicated.contains(partition)) {
        update(
            source,
            reached[source],
            Math.max(reached[source], committed.getOrDefault(partition, 0L)),
            new Watermark(0, requireNonNull(ends.get(partition)), time),
            now);
      }
    }
  }

  private void update(int source, long position, long read, Watermark next, long now) {
    TopicPartition partition = sources.get(source);
    if (position > next.end()) {
      throw new LeafcastException(
          "partition %d of %s ends at offset %d, but its history has read to %d, so a broker has lost records or the topic was made anew; start anew with another --application-id and --enriched-topic"
              .formatted(partition.partition(), partition.topic(), next.end(), position));
    }
    // A source that is being read needs no look at the log, since its records bring their own time.
    boolean isMoving = lastPositions[source] != position;
    lastPositions[source] = position;
    Optional<Backlog.Head> unread =
        read >= next.end()
            ? Optional.empty()
            : isMoving
                ? Optional.of(new Backlog.Head(read, 0))
                : logs.firstRecord(partition, read, next.end());
    if (unread.isEmpty()) {
      watermarks.set(source, new Watermark(position, next.end(), next.time()));
    }
    if (!unread.equals(Optional.of(Backlog.UNKNOWN))) {
      flowingAt[source] = now;
    } else if (now - flowingAt[source] > STUCK_MILLIS) {
      flowingAt[source] = now;
      logs.reportBlocked(partition);
    }
  }
}
