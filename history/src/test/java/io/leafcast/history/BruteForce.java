package io.leafcast.history;

import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;

/**
 * The definitions of history features, read word for word over all earlier events. It has no tiles
 * and forgets nothing.
 */
public final class BruteForce {
  private final HistoryDefinition history;
  private final List<Map<String, Object>> events = new ArrayList<>();

  public BruteForce(HistoryDefinition history) {
    this.history = history;
  }

  /**
   * Returns the event's features by name, and adds it. A later change of the map's label counts
   * from then.
   */
  public Map<String, Object> add(Map<String, Object> event) {
    Map<String, Object> values = values(event);
    events.add(event);
    return values;
  }

  /** The event's features by name. Its time is in milliseconds. */
  public Map<String, Object> values(Map<String, Object> event) {
    var values = new LinkedHashMap<String, Object>();
    var byKey = new HashMap<List<?>, List<Map<String, Object>>>();
    for (HistoryFeature feature : history.features()) {
      boolean isComplete = event.containsKey("time") && event.keySet().containsAll(feature.key());
      values.put(
          feature.name(),
          !isComplete
              ? null
              : value(
                  feature,
                  event,
                  byKey.computeIfAbsent(
                      List.of(
                          feature.key(),
                          feature.window(),
                          Optional.ofNullable(feature.filter()),
                          feature.function().needsLabels()),
                      same -> seen(feature, event))));
    }
    return values;
  }

  private List<Map<String, Object>> seen(HistoryFeature feature, Map<String, Object> event) {
    return events.stream()
        .filter(earlier -> counts(feature, earlier, event))
        .sorted(Comparator.comparingLong(BruteForce::time))
        .toList();
  }

  /** An event is negative until its label is known, and an unknown one is left out. */
  private Object label(Map<String, Object> earlier, Map<String, Object> event) {
    Object label = earlier.getOrDefault("fraud", 0L);
    boolean isKnown =
        !(earlier.get(String.valueOf(history.labelTime())) instanceof Long known)
            || known <= time(event);
    return label.equals("unknown") ? null : isKnown ? label : 0L;
  }

  private Object value(
      HistoryFeature feature, Map<String, Object> event, List<Map<String, Object>> seen) {
    List<Object> values =
        seen.stream()
            .map(
                earlier ->
                    feature.function().needsLabels()
                        ? label(earlier, event)
                        : earlier.get(feature.column()))
            .filter(Objects::nonNull)
            .toList();
    DoubleSummaryStatistics numbers =
        values.stream()
            .filter(Number.class::isInstance)
            .mapToDouble(value -> ((Number) value).doubleValue())
            .summaryStatistics();
    double mean = numbers.getSum() / numbers.getCount();
    double deviation = deviation(values, numbers);
    Object value =
        switch (feature.function()) {
          case STD -> deviation;
          case ZSCORE ->
              event.get(feature.column()) instanceof Number own
                  ? (own.doubleValue() - mean) / deviation
                  : Double.NaN;
          case SINCE_FIRST ->
              seen.isEmpty() ? Double.NaN : Math.max(0, time(event) - time(seen.get(0))) / 1000.0;
          case COUNT -> (double) seen.size();
          case SUM, POSITIVES -> numbers.getSum();
          case MEAN, POSITIVE_RATE -> mean;
          case MIN -> numbers.getMin();
          case MAX -> numbers.getMax();
          case RATIO ->
              event.get(feature.column()) instanceof Number own
                  ? own.doubleValue() / mean
                  : Double.NaN;
          case DISTINCT -> (double) values.stream().distinct().count();
          case PREVIOUS -> values.isEmpty() ? null : values.get(values.size() - 1);
          case SINCE_LAST ->
              seen.isEmpty()
                  ? Double.NaN
                  : Math.max(0, time(event) - time(seen.get(seen.size() - 1))) / 1000.0;
        };
    return value instanceof Double number && !Double.isFinite(number) ? null : value;
  }

  /** Each distance from the mean is multiplied by the count, which keeps it exact for quarters. */
  private static double deviation(List<Object> values, DoubleSummaryStatistics numbers) {
    double count = numbers.getCount();
    double squares =
        values.stream()
            .filter(Number.class::isInstance)
            .mapToDouble(value -> count * ((Number) value).doubleValue() - numbers.getSum())
            .map(distance -> distance * distance)
            .sum();
    return Math.sqrt(squares / count / (count * (count - 1)));
  }

  private boolean counts(
      HistoryFeature feature, Map<String, Object> earlier, Map<String, Object> event) {
    if (!earlier.containsKey("time")
        || (history.simultaneous() && time(earlier) == time(event))
        || !feature.key().stream().allMatch(part -> event.get(part).equals(earlier.get(part)))
        || (feature.filter() != null
            && !feature.filter().value().equals(earlier.get(feature.filter().column())))) {
      return false;
    }
    long hop = feature.window() / 24;
    long end = time(event) - (feature.function().needsLabels() ? history.labels().delay() : 0);
    long hopOfEnd = Math.floorDiv(end, hop) * hop;
    return time(earlier) >= Math.floorDiv(end - feature.window(), hop) * hop
        && time(earlier) < (feature.function().needsLabels() ? hopOfEnd : hopOfEnd + hop);
  }

  private static long time(Map<String, Object> event) {
    return ((Number) event.get("time")).longValue();
  }
}
