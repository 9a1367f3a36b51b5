package io.leafcast.kafka.internal.offsets;

import io.leafcast.kafka.internal.clients.Cluster;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnsupportedVersionException;

/**
 * Finds the partitions whose leader has stamped a record that it does not show yet. When a replica
 * dies, such a record stays hidden until that replica has left the in-sync set, many seconds later.
 *
 * <p>Asked for the record with the latest timestamp, a leader answers that there is none if that
 * record is hidden. This tells nothing of a partition that shows no record at all, or that shows
 * one with a later timestamp, and some brokers cannot be asked.
 */
public final class UnreplicatedRecords implements AutoCloseable {
  /** By then Kafka would have dropped a dead replica, so the answer has another cause. */
  private static final long LONGEST_STALL_NANOS = TimeUnit.MINUTES.toNanos(1);

  /** A stall that the first look finds is taken to be this old. */
  private static final long FIRST_AGE_NANOS = TimeUnit.SECONDS.toNanos(10);

  private record Stall(long end, long since) {}

  private final Admin admin;
  private Map<TopicPartition, Stall> stalls = Map.of();
  private long askedAt = System.nanoTime() - FIRST_AGE_NANOS;
  private boolean isSupported = true;

  public UnreplicatedRecords(Cluster cluster) {
    admin = cluster.impatientAdmin();
  }

  /**
   * Returns those of the partitions that hide a record now, each with the last {@link
   * System#nanoTime} after which it is known to have replicated.
   */
  public Map<TopicPartition, Long> since(Collection<TopicPartition> partitions) {
    long now = System.nanoTime();
    var found = new HashMap<TopicPartition, Stall>();
    var since = new HashMap<TopicPartition, Long>();
    endsOfHiding(partitions)
        .forEach(
            (partition, end) -> {
              Stall known = stalls.get(partition);
              Stall stall = known != null && known.end() == end ? known : new Stall(end, askedAt);
              found.put(partition, stall);
              if (now - stall.since() < LONGEST_STALL_NANOS) {
                since.put(partition, stall.since());
              }
            });
    stalls = found;
    askedAt = now;
    return since;
  }

  @Override
  public void close() {
    admin.close(Duration.ZERO);
  }

  private Map<TopicPartition, Long> endsOfHiding(Collection<TopicPartition> partitions) {
    try {
      Map<TopicPartition, Long> newest =
          Offsets.list(admin, isSupported ? partitions : List.of(), OffsetSpec.maxTimestamp());
      newest.values().removeIf(offset -> offset >= 0);
      Map<TopicPartition, Long> ends = Offsets.list(admin, newest.keySet(), OffsetSpec.latest());
      ends.values().removeIf(end -> end == 0);
      Offsets.list(admin, ends.keySet(), OffsetSpec.earliest()).forEach(ends::remove);
      return ends;
    } catch (UnsupportedVersionException tooOld) {
      isSupported = false;
      return Map.of();
    }
  }
}
