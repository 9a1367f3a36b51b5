package io.leafcast.monitor.internal.pooled;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * The pools of recent windows, hours, days and weeks. Each resolution forgets what is past its
 * horizon.
 */
public final class PooledHistory {
  private final Map<Resolution, NavigableMap<Long, Map<VersionGroup, Pool>>> periods =
      new EnumMap<>(Resolution.class);
  private final LabelOutages outages = new LabelOutages();
  private long oldest = Long.MAX_VALUE;
  private TimeSpan newestWindow = TimeSpan.EMPTY;
  private long newestEvents;

  /** Adds a Metrics record to the pools of a group of versions. */
  public void add(JsonNode record, VersionGroup group, long now) {
    TimeSpan window = TimeSpan.of(record);
    long start = window.from();
    var pools = new ArrayList<Pool>();
    for (Resolution resolution : Resolution.values()) {
      long earliest = resolution.start(now - resolution.horizon);
      periods(resolution).headMap(earliest).clear();
      if (start >= earliest && start <= now) {
        pools.add(
            periods(resolution)
                .computeIfAbsent(resolution.start(start), first -> new HashMap<>())
                .computeIfAbsent(group, first -> new Pool()));
      }
    }
    if (pools.isEmpty()) {
      return;
    }
    outages.add(record, pools);
    long scored = record.path("scored").asLong();
    if (scored > 0) {
      oldest = Math.min(oldest, start);
      if (window.to() > newest()) {
        newestWindow = window;
        newestEvents = 0;
      }
      newestEvents += window.equals(newestWindow) ? scored - record.path("shadow").asLong() : 0;
    }
  }

  /** Moves all that one group has into another. */
  public void regroup(VersionGroup from, VersionGroup into) {
    for (var ofResolution : periods.values()) {
      for (Map<VersionGroup, Pool> pools : ofResolution.values()) {
        Pool moved = pools.remove(from);
        if (moved != null) {
          pools.computeIfAbsent(into, first -> new Pool()).merge(moved);
        }
      }
    }
  }

  /** Returns the pools by the start of their period and by group, from the period of a time on. */
  public NavigableMap<Long, Map<VersionGroup, Pool>> since(long time, Resolution resolution) {
    return periods(resolution).tailMap(resolution.start(time), true);
  }

  /** Pools a group's latest windows, or else hours or days, until they are enough. */
  public Pool latest(VersionGroup group, Predicate<Pool> isEnough) {
    Pool pool = new Pool();
    for (Resolution resolution : List.of(Resolution.WINDOW, Resolution.HOUR, Resolution.DAY)) {
      pool = isEnough.test(pool) ? pool : latest(periods(resolution), group, isEnough);
    }
    return pool;
  }

  /** Pools the latest of some periods until they are enough. */
  public static Pool latest(
      NavigableMap<Long, Map<VersionGroup, Pool>> periods,
      VersionGroup group,
      Predicate<Pool> isEnough) {
    var latest = new Pool();
    for (Map<VersionGroup, Pool> pools : periods.descendingMap().values()) {
      Pool pool = pools.get(group);
      if (pool != null && isEnough.test(latest.merge(pool))) {
        break;
      }
    }
    return latest;
  }

  public LabelOutages outages() {
    return outages;
  }

  /** The start of the oldest window with events, or {@link Long#MAX_VALUE} if there is none. */
  public long oldest() {
    return oldest;
  }

  /** The end of the newest window with events, or 0. */
  public long newest() {
    return newestWindow.to();
  }

  public TimeSpan newestWindow() {
    return newestWindow;
  }

  /** The events in the newest window, each counted once. */
  public long newestEvents() {
    return newestEvents;
  }

  private NavigableMap<Long, Map<VersionGroup, Pool>> periods(Resolution resolution) {
    return periods.computeIfAbsent(resolution, first -> new TreeMap<>());
  }
}
