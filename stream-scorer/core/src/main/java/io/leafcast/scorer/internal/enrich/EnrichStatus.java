package io.leafcast.scorer.internal.enrich;

import io.leafcast.history.internal.stage.StageCounts;
import io.leafcast.kafka.internal.status.Sample;
import io.leafcast.kafka.internal.status.ServiceMetrics;
import io.leafcast.kafka.internal.status.StatusServer;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/** The stage's HTTP routes: its metrics, its health and whether it is ready. */
public final class EnrichStatus {
  private EnrichStatus() {}

  public static StatusServer serve(EnrichRunner runner, String host, int port) {
    return new StatusServer(
        host,
        port,
        new ServiceMetrics(samples -> sample(runner, samples)),
        runner::isReady,
        Map.of());
  }

  private static void sample(EnrichRunner runner, List<Sample> samples) {
    for (StageCounts.Count count : StageCounts.Count.values()) {
      samples.add(
          Sample.of(
              "history_" + count.name().toLowerCase(Locale.ROOT) + "_total",
              count.help(),
              (double) runner.counts().get(count)));
    }
    samples.add(
        Sample.of(
            "history_backlog_events",
            "Events that wait for their history, counted by their offsets.",
            (double) runner.backlog()));
    samples.add(
        Sample.of(
            "history_stalled",
            "1 while events have waited 30 s and none was written.",
            runner.isStalled() ? 1 : 0));
    runner
        .status()
        .ifPresent(
            status ->
                samples.add(
                    Sample.of(
                        "history_cold_features",
                        "Features whose window is longer than the history so far.",
                        status.cold(id -> true).size())));
  }
}
