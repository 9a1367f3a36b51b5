package io.leafcast.scorer.internal.run;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.status.EnrichStatus;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.service.internal.run.ProgressWatch;
import io.leafcast.service.internal.run.Work;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells a scorer of enriched events whether its input is quiet, or enrich has stalled. */
final class UpstreamWatch implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(UpstreamWatch.class);

  private final ProgressWatch watch;
  private @Nullable StatusTopic status;

  /**
   * It watches nothing for a job with an end, and where this user may not read the events and
   * enrich's status.
   */
  UpstreamWatch(ScoreJob job) {
    Topics topics = job.topics();
    watch =
        new ProgressWatch(
            Work.ENRICHING,
            job.deployment(),
            ApplicationIds.ofEnricher(topics.name()),
            Duration.ZERO);
    if (topics.scoresEnriched() && job.until() == null && mayRead(job)) {
      var opened = new StatusTopic(job.cluster(), topics);
      status = opened;
      watch.start(() -> true);
      watch.follow(
          topics.events(),
          events -> done(opened.catchUp(), events),
          () -> "events get no history, and so no score; see whether leafcast enrich runs");
    }
  }

  boolean isStalled() {
    return status != null && watch.isStalled();
  }

  @Override
  public void close() {
    watch.close();
    Optional.ofNullable(status).ifPresent(StatusTopic::close);
  }

  /** An enricher inside an application reports no progress. */
  private static Map<TopicPartition, Long> done(EnrichStatus status, Offsets events) {
    HistoryPlan plan = status.plan();
    return plan != null && plan.isAttached() ? events.latest() : status.done();
  }

  private static boolean mayRead(ScoreJob job) {
    try (var consumer =
        job.cluster().committedReader(Map.of("max.partition.fetch.bytes", "1024"))) {
      List<TopicPartition> firsts =
          Stream.of(job.topics().events(), job.topics().enrichedStatus())
              .map(topic -> new TopicPartition(topic, 0))
              .toList();
      consumer.assign(firsts);
      consumer.seekToEnd(firsts);
      firsts.forEach(consumer::position);
      consumer.poll(Duration.ofMillis(150));
      return true;
    } catch (AuthorizationException hidden) {
      LOG.debug("This user cannot see whether enrich has stalled", hidden);
      return false;
    }
  }
}
