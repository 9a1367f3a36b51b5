package io.leafcast.monitor.internal.dashboard;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.kafka.internal.clients.MeterReading;
import io.leafcast.monitor.internal.health.ModelHealth;
import io.leafcast.monitor.internal.pooled.QualityPool;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** The latest Metrics records, and the gauges that Prometheus gets from them. */
final class LatestWindows {
  private static final int KEPT = 720;

  private static final int MOST_CALIBRATED = 500_000;

  /** Maps each gauge's name to the JSON pointer of its value in a record with labelled rows. */
  private static final Map<String, String> OF_LABELLED =
      Map.of(
          "auc",
          "/auc",
          "log_loss",
          "/logLoss",
          "normalized_entropy",
          "/normalizedEntropy",
          "calibration",
          "/calibration");

  /** The same for a record with scored rows. */
  private static final Map<String, String> OF_SCORED =
      Map.of(
          "score_drift", "/drift/score", "leaf_drift", "/drift/leaves", "window_scored", "/scored");

  private record Positives(double expected, double observed) {}

  private final Deque<JsonNode> records = new ArrayDeque<>();
  private final Deque<Positives> calibrated = new ArrayDeque<>();
  private double expected;
  private double observed;

  /** It takes the record over, and strips it of the sums for pooling. */
  void add(ObjectNode record) {
    if (record.path("early").isObject()) {
      return;
    }
    if (record.path("labelled").asLong() > 0) {
      calibrate(new QualityPool().add(record));
    }
    record
        .remove(List.of("sums", "arms"))
        .withObjectProperty("drift")
        .remove(List.of("scoreCounts", "featureCounts"));
    records.add(record);
    if (records.size() > KEPT) {
      records.remove();
    }
  }

  /** Returns the records, the oldest first. */
  List<JsonNode> records() {
    return List.copyOf(records);
  }

  void sample(List<MeterReading> samples) {
    sample("labelled", OF_LABELLED, samples);
    sample("scored", OF_SCORED, samples);
    if (Math.max(expected, observed) >= ModelHealth.ENOUGH_POSITIVES) {
      samples.add(
          MeterReading.of(
              "pooled_calibration",
              "Predicted over observed positives, in the latest windows that hold 100 of either.",
              expected / Math.max(1, observed)));
    }
  }

  private void calibrate(QualityPool window) {
    calibrated.add(new Positives(window.expected(), window.observed()));
    expected += window.expected();
    observed += window.observed();
    for (Positives first = calibrated.element();
        calibrated.size() > MOST_CALIBRATED
            || Math.max(expected - first.expected(), observed - first.observed())
                >= ModelHealth.ENOUGH_POSITIVES;
        first = calibrated.element()) {
      calibrated.remove();
      expected -= first.expected();
      observed -= first.observed();
    }
  }

  private void sample(String count, Map<String, String> figures, List<MeterReading> samples) {
    List<JsonNode> windows =
        records.stream().filter(window -> window.path(count).asLong() > 0).toList();
    long latest =
        windows.stream().mapToLong(window -> window.path("windowEnd").asLong()).max().orElse(0);
    var byVersion = new TreeMap<Integer, JsonNode>();
    windows.stream()
        .filter(window -> window.path("windowEnd").asLong() == latest)
        .forEach(window -> byVersion.putIfAbsent(window.path("version").asInt(), window));
    figures.forEach(
        (name, path) ->
            byVersion.forEach(
                (version, window) -> {
                  if (window.at(path).isNumber()) {
                    samples.add(
                        MeterReading.of(
                            name,
                            "Of the latest window, by version.",
                            window.at(path).asDouble(),
                            "version",
                            version.toString()));
                  }
                }));
  }
}
