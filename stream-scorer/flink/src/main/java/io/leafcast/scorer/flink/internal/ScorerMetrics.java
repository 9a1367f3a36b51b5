package io.leafcast.scorer.flink.internal;

import static java.util.Objects.requireNonNull;

import io.leafcast.modeltopic.internal.ModelFollower;
import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.schemas.internal.BadEventException.Kind;
import io.leafcast.schemas.internal.Flag;
import io.leafcast.schemas.internal.Score;
import io.leafcast.scorer.internal.Counts;
import io.leafcast.scorer.internal.Incoming;
import io.leafcast.scorer.internal.Tally;
import java.util.EnumMap;
import java.util.Map;
import org.apache.flink.metrics.Counter;
import org.apache.flink.metrics.MetricGroup;

/** One subtask's Flink metrics, all in the group {@code leafcast}. */
final class ScorerMetrics implements Tally {
  private final MetricGroup group;
  private final Counts counts;
  private final Counter scored;
  private final Counter deadLetters;
  private final Map<Kind, Counter> byReason = new EnumMap<>(Kind.class);
  private final Map<Flag, Counter> byFlag = new EnumMap<>(Flag.class);

  private volatile long lagMillis;

  ScorerMetrics(MetricGroup operator, Counts counts) {
    this.counts = counts;
    group = operator.addGroup("leafcast");
    scored = group.counter("scored");
    deadLetters = group.counter("deadLetters");
    for (Kind kind : Kind.values()) {
      byReason.put(kind, group.addGroup("reason", kind.code()).counter("deadLetters"));
    }
    for (Flag flag : Flag.values()) {
      byFlag.put(flag, group.addGroup("flag", flag.code()).counter("scored"));
    }
  }

  void watch(ModelFollower follower) {
    group.gauge("liveVersion", () -> follower.status().liveVersion());
    group.gauge("lagMillis", () -> lagMillis);
    group.gauge("modelTopicReadAgeMillis", () -> follower.status().readAge().toMillis());
    group.gauge("swaps", () -> follower.status().swaps());
    group.gauge("failedLoads", () -> follower.status().failedLoads());
    group.gauge("lateReleases", () -> follower.status().lateReleases());
  }

  @Override
  public void addScore(Score score) {
    int flags = score.flags;
    lagMillis = score.lagMillis;
    counts.addScore(score);
    scored.inc();
    if (flags != 0) {
      byFlag.forEach((flag, counter) -> counter.inc((flags & flag.bit()) == 0 ? 0 : 1));
    }
  }

  @Override
  public void addDeadLetter(Incoming event, BadEventException cause) {
    counts.addDeadLetter(event, cause);
    deadLetters.inc();
    requireNonNull(byReason.get(cause.kind())).inc();
  }
}
