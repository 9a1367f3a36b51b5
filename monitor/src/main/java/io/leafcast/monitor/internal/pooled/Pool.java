package io.leafcast.monitor.internal.pooled;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.HashSet;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Everything that the Metrics records of one period say of a group of versions. */
public final class Pool {
  /** Stands for the label age at which the wait has ended. */
  public static final long FINAL = Long.MAX_VALUE;

  private final TrafficPool traffic = new TrafficPool();
  private final NavigableMap<Long, QualityPool> byLabelAge = new TreeMap<>();
  private final Set<Integer> versions = new HashSet<>();

  /** Final quality that {@link LabelOutages} may yet take back. */
  private @Nullable QualityPool provisional;

  public Pool add(JsonNode record) {
    JsonNode early = record.path("early");
    JsonNode measured = early.isObject() ? early : record;
    addTraffic(record);
    if (measured.path("labelled").asLong() > 0) {
      at(early.path("labelAge").asLong(FINAL)).add(measured).covering(TimeSpan.of(record));
    }
    return this;
  }

  public Pool merge(Pool other) {
    versions.addAll(other.versions);
    traffic.merge(other.traffic);
    other.byLabelAge.forEach((age, quality) -> at(age).merge(quality));
    if (other.provisional != null) {
      at(FINAL).merge(other.provisional);
    }
    return this;
  }

  public TrafficPool traffic() {
    return traffic;
  }

  public NavigableSet<Long> labelAges() {
    var ages = new TreeSet<>(byLabelAge.keySet());
    if (provisional != null) {
      ages.add(FINAL);
    }
    return ages;
  }

  /** It is an empty pool where no label has that age. */
  public QualityPool quality(long labelAge) {
    QualityPool settled = Objects.requireNonNullElseGet(byLabelAge.get(labelAge), QualityPool::new);
    return labelAge == FINAL && provisional != null
        ? new QualityPool().merge(settled).merge(provisional)
        : settled;
  }

  public Set<Integer> versions() {
    return versions;
  }

  void addProvisionally(JsonNode record) {
    addTraffic(record);
    provisional =
        Objects.requireNonNullElseGet(provisional, QualityPool::new)
            .add(record)
            .covering(TimeSpan.of(record));
  }

  void settle(boolean keep) {
    if (keep && provisional != null) {
      at(FINAL).merge(provisional);
    }
    provisional = null;
  }

  private void addTraffic(JsonNode record) {
    versions.add(record.path("version").asInt());
    traffic.add(record);
  }

  private QualityPool at(long labelAge) {
    return byLabelAge.computeIfAbsent(labelAge, first -> new QualityPool());
  }
}
