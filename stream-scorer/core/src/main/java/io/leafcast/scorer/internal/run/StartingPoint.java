package io.leafcast.scorer.internal.run;

import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.Topic;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.scorer.internal.config.ScoreJob;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Commits the starting offsets of a new application id, so that every engine and every restart uses
 * the same ones.
 */
final class StartingPoint {
  private static final Logger LOG = LoggerFactory.getLogger(StartingPoint.class);

  /** Lets {@code --from now} pass on a clock that is stepped back a little. */
  private static final Duration CLOCK_STEP = Duration.ofSeconds(5);

  private StartingPoint() {}

  static void settle(ScoreJob job) {
    Instant from = job.from();
    if (from != null && from.isAfter(Instant.now().plus(CLOCK_STEP))) {
      throw new WrongCallException("--from " + from + " is in the future; give now at the latest");
    }
    // Scores are checked before commits, because an instance that starts at the same time commits
    // before it writes a score.
    boolean wouldMix =
        !(job.topics().given().containsKey(Topic.SCORES) && from != null)
            && hasScores(job, job.topics().scores());
    try (var events = new Offsets(job.cluster(), job.topics().input())) {
      if (!events.committed(job.applicationId()).isEmpty()) {

        if (from != null && job.until() != null) {
          LOG.warn(
              "{} has run before, so it goes on from its last commit and not from --from. A replay"
                  + " needs a new --application-id and --scores-topic",
              job.applicationId());
        } else if (from != null) {
          LOG.info(
              "{} goes on from its last commit; --from only places a new --application-id",
              job.applicationId());
        }
        return;
      }
      Map<TopicPartition, Long> start = from == null ? events.earliest() : events.at(from);
      boolean fromNow = from != null && from.isAfter(Instant.now().minus(CLOCK_STEP));
      if (wouldMix && !fromNow && !start.equals(events.latest())) {
        throw new WrongCallException(rescoring(job));
      }
      if (job.isReplay() && hasScores(job, job.topics().scores())) {
        LOG.warn("{} already holds scores, and this replay adds to them", job.topics().scores());
      }
      events.commitUnlessJoined(job.applicationId(), start);
    }
  }

  /** A replay that forgets its own application id would take events away from the live scores. */
  static void refuseDiversion(ScoreJob job) {
    String name = job.topics().name();
    String usual = Topics.named(name).scores();
    String named = job.topics().scores();
    if (named.equals(usual) || !job.applicationId().equals(ApplicationIds.ofScorer(name))) {
      return;
    }
    try (var live = new Offsets(job.cluster(), usual);
        var other = new Offsets(job.cluster(), named)) {
      if (hasScores(job, usual) && live.latestTimestamp() > other.latestTimestamp()) {
        throw new WrongCallException(
            "%s has been scoring into %s, which would lack the events that now go to %s; a replay needs an --application-id of its own, and so do scores that move to a new topic"
                .formatted(job.applicationId(), usual, named));
      }
    } catch (UnknownTopicOrPartitionException | AuthorizationException notInUse) {
      // The usual topic is not this deployment's.
    }
  }

  private static boolean hasScores(ScoreJob job, String topic) {
    try (var scores = new Offsets(job.cluster(), topic)) {
      return !scores.earliest().equals(scores.latest());
    }
  }

  private static String rescoring(ScoreJob job) {
    return ("application id %1$s has no offsets, because it is new or they have expired, and %2$s"
            + " already holds scores, so events could be there twice; rescore into topics of their"
            + " own with --scores-topic %1$s.scores --dead-letters-topic %1$s.dead-letters, or say"
            + " where to start with --from now, or with --from TIME and --scores-topic %2$s")
        .formatted(job.applicationId(), job.topics().scores());
  }
}
