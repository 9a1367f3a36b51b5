package io.leafcast.scorer.internal.run;

import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.service.internal.run.ProgressWatch;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;

/** What a {@link ProgressWatch} looks at for a scorer, and why that may have stalled. */
public final class ScoringStalls {
  /** The age at which a read of the model topic shows that the topic cannot be read. */
  static final Duration STALE = Duration.ofSeconds(5);

  private ScoringStalls() {}

  public static void watch(
      ProgressWatch watch,
      Deployment deployment,
      String applicationId,
      Supplier<Optional<ModelFollower.Status>> models) {
    Optional<String> scores = scoresTopicId(deployment);
    watch.follow(
        deployment.topics().input(),
        events -> events.committed(applicationId),
        () ->
            likelyCause(
                deployment.topics(), !scoresTopicId(deployment).equals(scores), models.get()));
  }

  private static Optional<String> scoresTopicId(Deployment deployment) {
    try (var scores = new Offsets(deployment.cluster(), deployment.topics().scores())) {
      return Optional.of(scores.topicId());
    } catch (KafkaException absent) {
      return Optional.empty();
    }
  }

  private static String likelyCause(
      Topics topics, boolean scoresReplaced, Optional<ModelFollower.Status> models) {
    if (models.filter(status -> status.readAge().compareTo(STALE) >= 0).isPresent()) {
      return topics.models()
          + " cannot be read to its end; check its replicas with: leafcast doctor";
    }
    if (scoresReplaced) {
      return topics.scores()
          + " was deleted and made anew, perhaps with fewer partitions; restart the scorer";
    }
    if (models.filter(status -> status.liveVersion() == 0).isPresent()) {
      return "no model is live; run: leafcast publish MODEL";
    }
    return "the registry may be away, a producer of events may have left a transaction open, or"
        + " another scorer may be stuck with this application id; see any warnings above,"
        + " and run: leafcast doctor";
  }
}
