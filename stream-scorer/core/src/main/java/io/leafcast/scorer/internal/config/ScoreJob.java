package io.leafcast.scorer.internal.config;

import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Topic;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.service.internal.run.Job;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * The settings of one run of the scorer, whatever the engine.
 *
 * @param from where an application id with no offsets starts; null for the earliest event
 * @param until the run ends before the first event stamped then or later; null for never
 * @param parallelism null for the engine's own default
 */
public record ScoreJob(
    ScorerConfig scoring,
    String applicationId,
    @Nullable Instant from,
    @Nullable Instant until,
    @Nullable Integer parallelism)
    implements Job {

  public ScoreJob {
    ApplicationIds.check(applicationId);
    Job.check(from, until, parallelism);
    Topics topics = scoring.topics();
    // A replay's dead letters go beside its scores, unless they are named.
    if (isReplay(topics.name(), applicationId, until)
        && !topics.given().containsKey(Topic.DEAD_LETTERS)) {
      String beside = topics.scores().replaceFirst("\\.scores$", "") + ".dead-letters";
      scoring = scoring.with(scoring.deployment().with(Topic.DEAD_LETTERS, beside));
    }
  }

  /** The live scorer of a name. */
  public static ScoreJob of(ScorerConfig scoring) {
    return new ScoreJob(
        scoring, ApplicationIds.ofScorer(scoring.topics().name()), null, null, null);
  }

  public ScoreJob with(ScorerConfig other) {
    return new ScoreJob(other, applicationId, from, until, parallelism);
  }

  /** The time of the last event that it may score. */
  public long end() {
    return until == null ? Long.MAX_VALUE : until.toEpochMilli() - 1;
  }

  /** The same job on the enriched events. */
  public ScoreJob enriched() {
    if (topics().scoresEnriched()) {
      return this;
    }
    var enriched =
        new Deployment(cluster(), deployment().registry(), topics().scoringEnriched(true));
    return with(scoring.with(enriched));
  }

  @Override
  public Deployment deployment() {
    return scoring.deployment();
  }

  /** Whether it scores a stretch of the events beside the live scorer. */
  public boolean isReplay() {
    return isReplay(topics().name(), applicationId, until);
  }

  private static boolean isReplay(String name, String applicationId, @Nullable Instant until) {
    return until != null && !applicationId.equals(ApplicationIds.ofScorer(name));
  }
}
