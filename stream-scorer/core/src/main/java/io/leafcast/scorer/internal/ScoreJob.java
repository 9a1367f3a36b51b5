package io.leafcast.scorer.internal;

import io.leafcast.WrongCallException;
import io.leafcast.modeltopic.internal.Cluster;
import io.leafcast.modeltopic.internal.Topics;
import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.scorer.ScorerSettings;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * One run of the scorer, whatever the engine.
 *
 * @param scoresTopicNamed whether the user chose the scores topic, and so may rescore into it
 * @param from where an application id with no offsets starts; null for the earliest event
 * @param until the run ends before the first event stamped then or later; null for never
 * @param parallelism null for the engine's own default
 */
public record ScoreJob(
    Scoring scoring,
    Topics topics,
    boolean scoresTopicNamed,
    String applicationId,
    @Nullable Instant from,
    @Nullable Instant until,
    @Nullable Integer parallelism) {
  private static final int MOST_THREADS = 1024;

  public ScoreJob {
    checkId(applicationId);
    if (from != null && until != null && !from.isBefore(until)) {
      throw new WrongCallException("--from " + from + " is not before --until " + until);
    }
    if (parallelism != null && (parallelism < 1 || parallelism > MOST_THREADS)) {
      throw new WrongCallException("--parallelism must be from 1 to " + MOST_THREADS);
    }
  }

  /** A job with every default, on the topics of a name. */
  public static ScoreJob of(Cluster cluster, String name) {
    Scoring scoring = ScorerSettings.of(name, cluster.settings()).scoring();
    return new ScoreJob(scoring, Topics.named(name), false, defaultId(name), null, null, null);
  }

  public static void checkId(String applicationId) {
    if (!applicationId.matches("[A-Za-z0-9_][A-Za-z0-9._-]{0,219}")) {
      throw new WrongCallException(
          "--application-id "
              + BadEventException.quote(applicationId)
              + " is not a name; use up to 220 letters, digits, dots, dashes and underscores");
    }
  }

  public static String defaultId(String name) {
    return "leafcast-" + name;
  }

  public Cluster cluster() {
    return scoring.cluster();
  }

  /** The parallelism on one machine. */
  public int threads() {
    return parallelism == null ? 1 : parallelism;
  }
}
