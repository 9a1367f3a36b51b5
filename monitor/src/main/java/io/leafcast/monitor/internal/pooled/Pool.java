package io.leafcast.monitor.internal.pooled;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashSet;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;

/** Everything that the Metrics records of one period say of a version and those learnt from it. */
public final class Pool {
  /** Stands for the label age at which the wait has ended. */
  public static final long FINAL = Long.MAX_VALUE;

  private final TrafficPool traffic = new TrafficPool();
  private final NavigableMap<Long, QualityPool> byLabelAge = new TreeMap<>();
  private final Set<Integer> versions = new HashSet<>();

  public Pool add(JsonNode record) {
    JsonNode early = record.path("early");
    JsonNode measured = early.isObject() ? early : record;
    versions.add(record.path("version").asInt());
    traffic.add(record);
    if (measured.path("labelled").asLong() > 0) {
      byLabelAge
          .computeIfAbsent(early.path("labelAge").asLong(FINAL), age -> new QualityPool())
          .add(measured);
    }
    return this;
  }

  public Pool merge(Pool other) {
    versions.addAll(other.versions);
    traffic.merge(other.traffic);
    other.byLabelAge.forEach(
        (age, quality) ->
            byLabelAge.computeIfAbsent(age, same -> new QualityPool()).merge(quality));
    return this;
  }

  public TrafficPool traffic() {
    return traffic;
  }

  public NavigableSet<Long> labelAges() {
    return byLabelAge.navigableKeySet();
  }

  /** It is an empty pool where no label has that age. */
  public QualityPool quality(long labelAge) {
    return Objects.requireNonNullElseGet(byLabelAge.get(labelAge), QualityPool::new);
  }

  public Set<Integer> versions() {
    return versions;
  }
}
