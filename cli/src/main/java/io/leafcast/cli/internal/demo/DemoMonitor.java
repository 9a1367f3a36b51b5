package io.leafcast.cli.internal.demo;

import com.fasterxml.jackson.databind.JsonNode;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Summarizes the Metrics records of a demo's monitor. */
record DemoMonitor(DemoServices services) {
  private static final Duration POLL_INTERVAL = Duration.ofMillis(100);

  /** Waits until closed windows hold that many scores, and returns them. */
  List<JsonNode> awaitWindows(long scores) throws InterruptedException {
    while (true) {
      List<JsonNode> windows = services.pipeline.dashboard().windows();
      if (windows.stream().mapToLong(window -> window.path("scored").asLong()).sum() >= scores) {
        return windows;
      }
      services.pipeline.await(POLL_INTERVAL);
    }
  }

  /** Names the feature that has drifted furthest from version 1's training rows since a time. */
  static String drift(List<JsonNode> windows, long since) {
    List<JsonNode> later =
        windows.stream()
            .filter(
                window ->
                    window.path("version").asInt() == 1
                        && window.path("windowEnd").asLong() > since)
            .toList();
    return later.stream()
        .flatMap(window -> window.at("/drift/features").propertyStream())
        .map(Map.Entry::getKey)
        .distinct()
        .map(
            name -> Map.entry(name, mean(later, window -> window.at("/drift/features").path(name))))
        .max(Map.Entry.comparingByValue())
        .map(
            most ->
                "the column %s has changed most, with a drift index (PSI) of %s, where 0 is no change"
                    .formatted(most.getKey(), DemoScores.decimal(most.getValue())))
        .orElse("no feature has drifted");
  }

  private static double mean(List<JsonNode> windows, UnaryOperator<JsonNode> figure) {
    double sum = 0;
    double count = 0;
    for (JsonNode window : windows) {
      if (figure.apply(window).isNumber()) {
        sum += window.path("scored").asDouble() * figure.apply(window).asDouble();
        count += window.path("scored").asDouble();
      }
    }
    return sum / count;
  }
}
