package io.leafcast.cli.internal.demo;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.records.WireFormat;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.monitor.internal.Monitor;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.monitor.internal.dashboard.Dashboard;
import io.leafcast.service.internal.status.StatusServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.UnaryOperator;

/** Runs the demo's monitor and dashboard, and summarizes their Metrics records. */
final class DemoMonitor implements AutoCloseable {
  private static final Duration WINDOW = Duration.ofSeconds(2);
  private static final long POLL_INTERVAL_MILLIS = 100;

  private final DemoServices services;
  private final Dashboard dashboard;
  private final StatusServer server;

  DemoMonitor(DemoServices services, Path stateDir) {
    this.services = services;
    Deployment deployment = services.deployment;
    String name = deployment.topics().name();
    var rules = new MonitorJob.Rules(WINDOW, WINDOW, false, 1);
    var monitor =
        new Monitor(
            new MonitorJob(
                deployment,
                ApplicationIds.ofMonitor(name),
                ApplicationIds.ofScorer(name),
                rules,
                WireFormat.Format.JSON,
                1),
            stateDir);
    dashboard = new Dashboard(monitor);
    server = new StatusServer("127.0.0.1", 0, dashboard);
    services.start(monitor);
  }

  String address() {
    return server.address();
  }

  /** Waits until closed windows hold that many scores, and returns them. */
  List<JsonNode> awaitWindows(long scores) throws InterruptedException {
    while (true) {
      List<JsonNode> windows = dashboard.windows();
      if (windows.stream().mapToLong(window -> window.path("scored").asLong()).sum() >= scores) {
        return windows;
      }
      services.check();
      TimeUnit.MILLISECONDS.sleep(POLL_INTERVAL_MILLIS);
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

  @Override
  public void close() {
    Thread.interrupted();
    try (dashboard) {
      server.close();
    }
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
