package io.leafcast.monitor.internal.pooled;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Keeps out of final quality the times when the label feed was down, in which every event looks
 * negative and so every model bad. An outage is a run of records with no positive, although their
 * scores expect many.
 */
public final class LabelOutages {
  /** Chance leaves out this many positives almost never, even of scores that are far too high. */
  public static final double EXPECTED_IN_AN_OUTAGE = 40;

  private static final int KEPT = 1000;

  private final Deque<TimeSpan> ended = new ArrayDeque<>();
  private final Set<Pool> unsettled = new HashSet<>();
  private TimeSpan run = TimeSpan.EMPTY;
  private double expected;
  private boolean hasPositive;

  /** Adds a Metrics record to some pools. The records must come in the order of their topic. */
  public void add(JsonNode record, List<Pool> pools) {
    hasPositive |= record.path("positives").asLong() + record.at("/early/positives").asLong() > 0;
    if (record.path("positives").asLong() > 0) {
      endRun();
    } else if (record.path("labelled").asLong() > 0) {
      pools.forEach(pool -> pool.addProvisionally(record));
      unsettled.addAll(pools);
      run = run.with(TimeSpan.of(record));
      expected += record.at("/sums/expected").asDouble();
      if (current().isPresent()) {
        settle(false);
      }
      return;
    }
    pools.forEach(pool -> pool.add(record));
  }

  /** The outage that no positive has ended yet. */
  public Optional<TimeSpan> current() {
    return expected >= EXPECTED_IN_AN_OUTAGE ? Optional.of(run) : Optional.empty();
  }

  /** The latest outages, the oldest first. */
  public Stream<TimeSpan> all() {
    return Stream.concat(ended.stream(), current().stream());
  }

  /** Whether any record had a positive, at any label age. */
  public boolean hasPositive() {
    return hasPositive;
  }

  private void endRun() {
    current().ifPresent(ended::add);
    if (ended.size() > KEPT) {
      ended.remove();
    }
    settle(true);
    run = TimeSpan.EMPTY;
    expected = 0;
  }

  private void settle(boolean keep) {
    unsettled.forEach(pool -> pool.settle(keep));
    unsettled.clear();
  }
}
