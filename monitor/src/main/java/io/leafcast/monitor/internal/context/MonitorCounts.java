package io.leafcast.monitor.internal.context;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;

/** What this instance has done since it started. Work repeated after a failure is counted again. */
public final class MonitorCounts {
  public static final String DUPLICATE = "duplicate";
  public static final String LATE = "late";
  public static final String ORPHAN = "orphan";
  public static final String UNREADABLE = "unreadable";
  public static final List<String> STRAY_KINDS = List.of(DUPLICATE, LATE, ORPHAN, UNREADABLE);

  public static final String BACKFILLED = "backfilled";
  public static final String LEFT_OUT = "leftOut";
  public static final String REPEATED_ID = "repeatedId";
  public static final String RETRY = "retry";
  public static final List<String> UNUSUAL_KINDS =
      List.of(BACKFILLED, LEFT_OUT, REPEATED_ID, RETRY);

  public final LongAdder scores = new LongAdder();
  public final LongAdder unreadableScores = new LongAdder();
  public final LongAdder labels = new LongAdder();
  public final LongAdder examples = new LongAdder();

  /**
   * The stray labels and the unusual scores, by kind. These are exact totals over all instances,
   * and only the instance that merges the windows has them.
   */
  public final Map<String, Long> totals = new ConcurrentHashMap<>();

  /** The event time before which this instance's part of the join is complete. */
  public final AtomicLong closedUpTo = new AtomicLong();

  /** The event time before which the scorer has committed every event; 0 until that is known. */
  public final AtomicLong scoredUpTo = new AtomicLong();

  /** When the events topic last grew; 0 until that is known. */
  public final AtomicLong lastEventAt = new AtomicLong();

  /** The same for the labels topic. */
  public final AtomicLong lastLabelAt = new AtomicLong();

  /** Returns the totals of some kinds, in their order. */
  public Map<String, Long> totals(List<String> kinds) {
    var some = new LinkedHashMap<String, Long>();
    kinds.forEach(
        kind -> Optional.ofNullable(totals.get(kind)).ifPresent(count -> some.put(kind, count)));
    return some;
  }
}
