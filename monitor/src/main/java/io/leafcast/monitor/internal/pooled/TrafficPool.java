package io.leafcast.monitor.internal.pooled;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.internal.definition.Provenance;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What many Metrics records of one forest say of its events, whatever their labels. */
public final class TrafficPool {
  private final StepSums byHalfUnit = new StepSums();
  private final Map<String, double[]> featureCounts = new HashMap<>();

  /** By column: its missing values, and its unseen ones. */
  private final Map<String, double[]> gaps = new TreeMap<>();

  private double[] scoreCounts = {};
  private TimeSpan span = TimeSpan.EMPTY;
  private long scored;
  private long shadow;
  private long withFeatures;

  void add(JsonNode record) {
    long rows = record.path("withFeatures").asLong();
    span = record.path("scored").asLong() > 0 ? span.with(TimeSpan.of(record)) : span;
    scored += record.path("scored").asLong();
    shadow += record.path("shadow").asLong();
    withFeatures += rows;
    record
        .path("bins")
        .forEach(
            bin ->
                byHalfUnit.add(
                    (int) (2 * bin.path("fromMargin").asDouble()), bin.path("scored").asDouble()));
    scoreCounts = sum(scoreCounts, numbers(record.at("/drift/scoreCounts")));
    record
        .at("/drift/featureCounts")
        .forEachEntry(
            (name, counts) -> featureCounts.merge(name, numbers(counts), TrafficPool::sum));
    record
        .path("missing")
        .forEachEntry(
            (name, share) ->
                gaps.merge(
                    name,
                    new double[] {
                      rows * share.asDouble(), rows * record.path("unseen").path(name).asDouble()
                    },
                    TrafficPool::sum));
  }

  void merge(TrafficPool other) {
    span = span.with(other.span);
    scored += other.scored;
    shadow += other.shadow;
    withFeatures += other.withFeatures;
    byHalfUnit.addAll(other.byHalfUnit);
    scoreCounts = sum(scoreCounts, other.scoreCounts);
    other.featureCounts.forEach(
        (name, counts) -> featureCounts.merge(name, counts, TrafficPool::sum));
    other.gaps.forEach((name, counts) -> gaps.merge(name, counts, TrafficPool::sum));
  }

  /** The times of the events. */
  public TimeSpan span() {
    return span;
  }

  public long scored() {
    return scored;
  }

  /** The events that it gave the answer for, which leaves out those that it scored as a shadow. */
  public long answered() {
    return scored - shadow;
  }

  /** Returns the count of scores by half a unit of margin. */
  public ArrayNode bins() {
    ArrayNode json = JsonNodeFactory.instance.arrayNode();
    byHalfUnit
        .steps()
        .forEach(
            step ->
                json.addObject()
                    .put("fromMargin", step / 2.0)
                    .put("scored", (long) byHalfUnit.get(step)));
    return json;
  }

  /** The PSI of all the scores together, or NaN where it is not known. */
  public double scoreDrift(Provenance training) {
    return drift(scoreCounts, training.scores());
  }

  /**
   * Returns each column's PSI over all the rows together, and its shares of missing and unseen
   * values.
   */
  public List<ObjectNode> columns(Provenance training) {
    var names = new TreeSet<>(gaps.keySet());
    names.addAll(featureCounts.keySet());
    return names.stream()
        .map(
            name -> {
              Provenance.Distribution seen = training.columns().get(name);
              double[] counts = gaps.getOrDefault(name, new double[] {Double.NaN, Double.NaN});
              return JsonNodeFactory.instance
                  .objectNode()
                  .put("column", name)
                  .put(
                      "drift",
                      QualityPool.defined(
                          drift(featureCounts.getOrDefault(name, new double[0]), seen)))
                  .put("missing", QualityPool.defined(counts[0] / withFeatures))
                  .put("unseen", QualityPool.defined(counts[1] / withFeatures));
            })
        .toList();
  }

  private static double drift(double[] counts, Provenance.@Nullable Distribution seen) {
    return seen != null && seen.allShares().length == counts.length
        ? Stability.index(counts, seen.allShares())
        : Double.NaN;
  }

  private static double[] numbers(JsonNode array) {
    return array.valueStream().mapToDouble(JsonNode::asDouble).toArray();
  }

  /** It changes neither array, so pools may share them. */
  private static double[] sum(double[] some, double[] others) {
    double[] sum = Arrays.copyOf(some, Math.max(some.length, others.length));
    for (int i = 0; i < others.length; i++) {
      sum[i] += others[i];
    }
    return sum;
  }
}
