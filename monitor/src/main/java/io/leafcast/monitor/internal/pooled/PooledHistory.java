package io.leafcast.monitor.internal.pooled;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The pools of recent windows, hours, days and weeks. Each resolution forgets what is past its
 * horizon.
 */
public final class PooledHistory {
  private final Map<Resolution, NavigableMap<Long, Map<Integer, Pool>>> periods =
      new EnumMap<>(Resolution.class);
  private long oldest = Long.MAX_VALUE;
  private long newest;

  /** Adds a Metrics record to the pools of a group of versions. */
  public void add(JsonNode record, int group, long now) {
    long start = record.path("windowStart").asLong();
    long end = record.path("windowEnd").asLong();
    for (Resolution resolution : Resolution.values()) {
      long earliest = resolution.start(now - resolution.horizon);
      periods(resolution).headMap(earliest).clear();
      if (start >= earliest && start <= now) {
        periods(resolution)
            .computeIfAbsent(resolution.start(start), first -> new HashMap<>())
            .computeIfAbsent(group, first -> new Pool())
            .add(record);
      }
    }
    if (record.path("scored").asLong() > 0
        && start >= now - Resolution.DAY.horizon
        && start <= now) {
      oldest = Math.min(oldest, start);
      newest = Math.max(newest, end);
    }
  }

  /** Returns the pools by the start of their period and by group, from the period of a time on. */
  public NavigableMap<Long, Map<Integer, Pool>> since(long time, Resolution resolution) {
    return periods(resolution).tailMap(resolution.start(time), true);
  }

  /** The start of the oldest window with events, or {@link Long#MAX_VALUE} if there is none. */
  public long oldest() {
    return oldest;
  }

  /** The end of the newest window with events, or 0. */
  public long newest() {
    return newest;
  }

  private NavigableMap<Long, Map<Integer, Pool>> periods(Resolution resolution) {
    return periods.computeIfAbsent(resolution, first -> new TreeMap<>());
  }
}
