package io.leafcast.scorer.internal.run;

import io.leafcast.kafka.internal.status.PrometheusText;
import io.leafcast.kafka.internal.status.StatusServer;
import io.leafcast.modeltopic.internal.follow.FollowerMetrics;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.score.Flag;
import io.leafcast.scorer.internal.event.ScorerCounts;
import java.util.Map;
import java.util.stream.Stream;

/** A scorer's HTTP routes: its metrics, its health and whether it is ready. */
public final class ScorerStatus {
  private ScorerStatus() {}

  /** Starts serving them. */
  public static StatusServer serve(ScorerRunner runner, String host, int port) {
    return new StatusServer(host, port, out -> write(runner, out), runner::isReady, Map.of());
  }

  private static void write(ScorerRunner runner, PrometheusText out) {
    ScorerCounts counts = runner.counts();
    out.metric("scored_total", "Events scored.").value((double) counts.scored());
    out.metric("flagged_total", "Scores by flag.");
    Stream.of(Flag.values())
        .forEach(flag -> out.value("flag", flag.code(), (double) counts.flagged(flag)));
    out.metric("dead_letters_total", "Dead letters by reason.");
    Stream.of(BadEventException.Kind.values())
        .forEach(kind -> out.value("reason", kind.code(), (double) counts.deadLetters(kind)));
    out.histogram(
        "scoring_seconds",
        "Time from an event's bytes to its probability.",
        counts.scoringNanos,
        1e9,
        9,
        24);
    out.histogram(
        "lag_seconds",
        "Time from an event's timestamp to its scoring.",
        counts.lagMillis,
        1e3,
        2,
        22);
    runner.status().ifPresent(status -> FollowerMetrics.write(status, out));
  }
}
