package io.leafcast.monitor.internal.context;

import java.util.List;
import java.util.Map;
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

  public final LongAdder scores = new LongAdder();
  public final LongAdder unreadableScores = new LongAdder();
  public final LongAdder labels = new LongAdder();
  public final LongAdder examples = new LongAdder();

  /**
   * The labels that made no example, by kind. These are exact totals over all instances, and only
   * the instance that merges the windows has them.
   */
  public final Map<String, Long> strays = new ConcurrentHashMap<>();

  /** The event time before which this instance's part of the join is complete. */
  public final AtomicLong closedUpTo = new AtomicLong();
}
