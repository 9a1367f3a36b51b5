package io.leafcast.modeltopic.internal.follow;

import io.leafcast.kafka.internal.status.PrometheusText;

/** The metrics of any service that follows a model topic. */
public final class FollowerMetrics {
  private FollowerMetrics() {}

  public static void write(ModelFollower.Status status, PrometheusText out) {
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
