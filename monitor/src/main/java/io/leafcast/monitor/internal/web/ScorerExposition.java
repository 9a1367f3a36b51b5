package io.leafcast.monitor.internal.web;

import io.leafcast.modeltopic.internal.ModelFollower;
import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.schemas.internal.Flag;
import io.leafcast.scorer.internal.Counts;
import io.leafcast.scorer.internal.Run;
import java.util.stream.Stream;

/** A scorer's metrics. */
final class ScorerExposition {
  private ScorerExposition() {}

  static void write(Run run, Exposition out) {
    Counts counts = run.counts();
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
    run.status().ifPresent(status -> write(status, out));
  }

  static void write(ModelFollower.Status status, Exposition out) {
    out.metric("live_version", "The version that is live; 0 before the first.")
        .value(status.liveVersion());
    out.metric("swaps_total", "Releases that took effect.").value((double) status.swaps());
    out.metric("failed_loads_total", "Versions that could not be loaded.")
        .value(status.failedLoads());
    out.metric("late_releases_total", "Releases that were seen after they took effect.")
        .value((double) status.lateReleases());
    out.metric(
            "model_topic_read_age_seconds", "Time since the model topic was last read to its end.")
        .value(status.readAge().toMillis() / 1e3);
  }
}
