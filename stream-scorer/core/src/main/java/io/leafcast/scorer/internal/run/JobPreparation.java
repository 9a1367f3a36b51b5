package io.leafcast.scorer.internal.run;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import io.leafcast.schemas.internal.wire.EventDecoder;
import io.leafcast.scorer.internal.config.ScoreJob;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.apache.kafka.common.KafkaException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A job whose input, topics and starting offsets are settled, so that any engine can start it.
 *
 * @param job reads the enriched events if its versions need them, and knows how a replay's events
 *     were read
 */
public record JobPreparation(ScoreJob job, TopicLimits limits) {
  private static final Logger LOG = LoggerFactory.getLogger(JobPreparation.class);

  /** Twice the largest event: a producer must have room for a whole record. */
  private static final int LARGEST_RECORD = 2 * EventDecoder.LARGEST_EVENT;

  /**
   * Settles a job, which may have to wait for enrich.
   *
   * @param isStopped ends any wait, with an {@link InterruptedException}
   * @param onEnriched is told before that wait that the job needs the enriched events
   */
  public static JobPreparation of(ScoreJob given, BooleanSupplier isStopped, Runnable onEnriched)
      throws InterruptedException {
    try (var models =
        ModelFollower.acquire(
            given.cluster(), given.topics().models(), given.scoring().versionOverride())) {
      TopicSetup topics = TopicSetup.prepare(given.cluster(), given.topics());
      if (!topics.events().isBrokerStamped()) {
        LOG.warn(
            "{} is not known to be stamped by the broker, so each producer's clock chooses the"
                + " model for its events. Set message.timestamp.type=LogAppendTime on it for one"
                + " clock to decide.",
            given.topics().events());
      }
      ScoreJob job = withSettings(given, models.awaitFresh(isStopped).settings());
      if (EnrichedHandover.isDue(job, models)) {
        job = job.enriched();
        onEnriched.run();
      }
      return settled(job, topics, isStopped);
    } catch (KafkaException failure) {
      throw KafkaFailures.asFatal(failure)
          .orElseGet(
              () ->
                  new LeafcastException(
                      "cannot start at " + given.cluster() + ": " + KafkaFailures.describe(failure),
                      failure));
    }
  }

  /** Goes on in the enriched events, from where the application has come to in the events. */
  JobPreparation enriched(BooleanSupplier isStopped) throws InterruptedException {
    return settled(job.enriched(), TopicSetup.prepare(job.cluster(), job.topics()), isStopped);
  }

  private static ScoreJob withSettings(ScoreJob job, SettingsSchedule stored)
      throws InterruptedException {
    SettingValues flags = job.scoring().flags();
    if (!job.isReplay()) {
      stored.latest().requireAgreement(flags);
      return job;
    }
    stored.at(requireNonNull(job.until()).toEpochMilli() - 1).requireAgreement(flags);
    Optional<SettingsSchedule> stated = flags.isEmpty() ? StatedSettings.of(job) : Optional.empty();
    return stated.map(found -> job.with(job.scoring().with(found))).orElse(job);
  }

  private static JobPreparation settled(ScoreJob job, TopicSetup topics, BooleanSupplier isStopped)
      throws InterruptedException {
    StartingPoint.refuseDiversion(job);
    if (job.topics().scoresEnriched()) {
      topics.prepareEnriched(job.cluster(), job.topics());
      EnrichedHandover.settle(job, isStopped);
    }
    StartingPoint.settle(job);
    return new JobPreparation(
        job,
        new TopicLimits(
            topics.events().isBrokerStamped(),
            Math.min(LARGEST_RECORD, topics.scores().largestRecord()),
            Math.min(LARGEST_RECORD, topics.deadLetters().largestRecord()),
            !job.topics().scoresEnriched(),
            topics.scores().codec()));
  }
}
