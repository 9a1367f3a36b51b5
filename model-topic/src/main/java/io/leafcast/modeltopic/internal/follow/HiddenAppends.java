package io.leafcast.modeltopic.internal.follow;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.ProducerState;

/**
 * Decides from a leader's producers whether it holds a record that readers cannot see yet.
 *
 * <p>Kafka gives a producer the timestamp of its last record, so a later one than any that was read
 * gives a hidden record away. Other brokers give the time when they last dealt with the producer,
 * which is later even where nothing is hidden. So the records are counted too: none is hidden if
 * the log has grown by as many as the producers' sequence numbers.
 */
final class HiddenAppends {
  /** A producer is remembered for a day, by when compaction may have removed its last record. */
  private static final long LONGEST_HIDDEN_MILLIS = 3_600_000;

  /**
   * Before there is anything to count from, a gap up to this is taken for that of another broker.
   */
  private static final long SMALL_GAP_MILLIS = 250;

  /** So is any gap after this long, by when Kafka would have dropped a dead replica. */
  private static final long FIRST_WAIT_MILLIS = 60_000;

  /** By producer, its state when nothing was hidden and the log ended at {@link #settledEnd}. */
  private final Map<Long, ProducerState> settled = new HashMap<>();

  private long settledEnd = -1;
  private long lastEnd = -1;

  /**
   * The producers must have been described after the last call, and before the log was read to its
   * end.
   *
   * @param latest the latest timestamp that was read
   */
  boolean exist(List<ProducerState> producers, long end, long latest, long now) {
    List<ProducerState> recent =
        producers.stream()
            .filter(each -> now - each.lastTimestamp() < LONGEST_HIDDEN_MILLIS)
            .toList();
    long newest = recent.stream().mapToLong(ProducerState::lastTimestamp).max().orElse(0);
    boolean exist =
        newest > latest
            && (settledEnd < 0
                ? newest - latest > SMALL_GAP_MILLIS && now - newest < FIRST_WAIT_MILLIS
                : recent.stream().mapToLong(this::appended).sum() > end - settledEnd);
    // Otherwise a record may have come between the description and the read.
    if (!exist && end == lastEnd) {
      producers.forEach(each -> settled.put(each.producerId(), each));
      settledEnd = end;
    }
    lastEnd = end;
    return exist;
  }

  private long appended(ProducerState now) {
    ProducerState before = settled.get(now.producerId());
    return now.lastSequence()
        - (before == null || before.producerEpoch() != now.producerEpoch()
            ? -1L
            : before.lastSequence());
  }
}
