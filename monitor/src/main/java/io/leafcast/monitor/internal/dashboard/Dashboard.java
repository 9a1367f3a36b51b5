package io.leafcast.monitor.internal.dashboard;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.kafka.internal.clients.MeterReading;
import io.leafcast.modeltopic.internal.follow.FollowerMetrics;
import io.leafcast.monitor.internal.Monitor;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.health.Check;
import io.leafcast.service.internal.status.Page;
import io.leafcast.service.internal.status.Status;
import io.leafcast.service.internal.status.WebServer;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** The monitor's routes: its page, the page's data, and its metrics for Prometheus. */
public final class Dashboard implements Status, AutoCloseable {
  private static final String CHARTS = "/META-INF/resources/webjars/uplot/1.6.30/dist/";
  private static final Map<String, String> FILES =
      Map.of(
          "/",
          "index.html",
          "/dashboard.css",
          "dashboard.css",
          "/dashboard.js",
          "dashboard.js",
          "/text.js",
          "text.js",
          "/summary.js",
          "summary.js",
          "/tables.js",
          "tables.js",
          "/charts.js",
          "charts.js",
          "/uplot.css",
          CHARTS + "uPlot.min.css",
          "/uplot.js",
          CHARTS + "uPlot.iife.min.js");
  private static final Map<String, String> TYPES =
      Map.of("html", "text/html", "css", "text/css", "js", "text/javascript");

  private final Monitor monitor;
  private final DashboardData data;

  public Dashboard(Monitor monitor) {
    this(monitor, () -> List.of(Check.NO_SERVER));
  }

  /** {@code neighbours} tells of the stages that only their own process can see. */
  public Dashboard(Monitor monitor, Supplier<List<Check>> neighbours) {
    this.monitor = monitor;
    data = new DashboardData(monitor, neighbours);
    data.start();
  }

  @Override
  public boolean isReady() {
    return data.obstacle().isEmpty();
  }

  @Override
  public String notReadyText() {
    return "not ready" + data.obstacle().map(why -> ": " + why).orElse("");
  }

  @Override
  public Map<String, WebServer.Route> routes() {
    var routes = new HashMap<String, WebServer.Route>();
    FILES.forEach((route, file) -> routes.put(route, query -> file(file)));
    routes.put("/api/state", query -> withTotals(data.state()));
    routes.put("/api/pooled", this::pooled);
    return routes;
  }

  /** The Metrics that it shows, the oldest first. */
  public List<JsonNode> windows() {
    return data.metrics();
  }

  @Override
  public void close() {
    data.close();
  }

  private Page pooled(Map<String, String> query) {
    try {
      return withTotals(data.pooled(query));
    } catch (IllegalArgumentException wrong) {
      return Page.text(
          400, "the range, from, to, by or labelAge is wrong; it must be " + wrong.getMessage());
    }
  }

  /** The instance that merges the windows has later totals than its last record. */
  private Page withTotals(ObjectNode json) {
    monitor
        .counts()
        .totals(MonitorCounts.STRAY_KINDS)
        .forEach(json.withObjectProperty("strayLabels")::put);
    monitor
        .counts()
        .totals(MonitorCounts.UNUSUAL_KINDS)
        .forEach(json.withObjectProperty("unusualScores")::put);
    return Page.json(json);
  }

  @Override
  public void sample(List<MeterReading> samples) {
    monitor.sample(samples);
    MonitorCounts counts = monitor.counts();
    samples.add(
        MeterReading.of("monitor_scores_total", "Scores read.", counts.scores.doubleValue()));
    samples.add(
        MeterReading.of(
            "monitor_unreadable_scores_total",
            "Records among the scores that are none.",
            counts.unreadableScores.doubleValue()));
    samples.add(
        MeterReading.of("monitor_labels_total", "Labels read.", counts.labels.doubleValue()));
    samples.add(
        MeterReading.of(
            "monitor_examples_total", "Examples written.", counts.examples.doubleValue()));
    counts
        .totals(MonitorCounts.STRAY_KINDS)
        .forEach(
            (kind, count) ->
                samples.add(
                    MeterReading.of(
                        "monitor_stray_labels_total",
                        "Labels that made no example, by kind.",
                        count.doubleValue(),
                        "kind",
                        kind)));
    counts
        .totals(MonitorCounts.UNUSUAL_KINDS)
        .forEach(
            (kind, count) ->
                samples.add(
                    MeterReading.of(
                        "monitor_unusual_scores_total",
                        "Scores that were backfilled, left out or retries, or that shared an id.",
                        count.doubleValue(),
                        "kind",
                        kind)));
    sampleAge(
        "monitor_lag_seconds",
        "The age of the oldest event whose window is open, label wait included.",
        counts.closedUpTo,
        samples);
    sampleAge(
        "monitor_unscored_age_seconds",
        "The age of the oldest event that has no score yet.",
        counts.scoredUpTo,
        samples);
    sampleAge(
        "monitor_last_event_age_seconds",
        "Time since an event was last written.",
        counts.lastEventAt,
        samples);
    sampleAge(
        "monitor_last_label_age_seconds",
        "Time since a label was last written.",
        counts.lastLabelAt,
        samples);
    if (monitor.rules().isPresent()) {
      samples.add(
          MeterReading.of(
              "monitor_label_wait_seconds",
              "The label wait.",
              monitor.rules().orElseThrow().labelWait().toMillis() / 1e3));
    }
    monitor.status().map(FollowerMetrics::samples).ifPresent(samples::addAll);
    data.sample(samples);
  }

  private static void sampleAge(
      String name, String help, AtomicLong time, List<MeterReading> samples) {
    if (time.get() > 0) {
      samples.add(MeterReading.of(name, help, (System.currentTimeMillis() - time.get()) / 1e3));
    }
  }

  private static Page file(String name) {
    try (InputStream in = requireNonNull(Dashboard.class.getResourceAsStream(name), name)) {
      return new Page(
          200,
          TYPES.get(name.substring(name.lastIndexOf('.') + 1)) + "; charset=utf-8",
          in.readAllBytes());
    } catch (IOException unreadable) {
      throw new UncheckedIOException(unreadable);
    }
  }
}
