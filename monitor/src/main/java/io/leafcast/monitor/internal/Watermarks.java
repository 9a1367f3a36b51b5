package io.leafcast.monitor.internal;

import io.leafcast.enrich.internal.status.EnrichStatus;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.monitor.internal.state.Message;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Derives the join's watermarks from committed offsets. Record timestamps cannot be used for that:
 * an idle topic has none, and a backlog looks like the past.
 *
 * <p>It takes a snapshot of the time before which the scorer has committed every event, and of the
 * end offsets of the scores and labels topics. Once the monitor has committed up to those offsets,
 * all of those records are in the join's repartition topic, and a watermark can be sent after them.
 */
final class Watermarks implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Watermarks.class);

  /** The watermark's delay, which allows for records in flight and for clock skew. */
  private static final long SLACK_MILLIS = 1000;

  /**
   * When more labels than this are unread, the label watermark advances to the earliest unread
   * label's time, which bounds the join's state.
   */
  private static final long LONG_BACKLOG = 1_000_000;

  /** A scorer's first scores are in their topic a enricher before its first offsets are. */
  private static final long FIRST_COMMIT_MILLIS = 10_000;

  private record Snapshot(
      long scoredUpTo,
      long taken,
      Map<TopicPartition, Long> scores,
      Map<TopicPartition, Long> labels) {}

  private final MonitorJob job;
  private final Offsets events;
  private final Offsets enriched;
  private @Nullable StatusTopic enricher;
  private final Offsets scores;
  private final Offsets labels;
  private final Backlog backlog;
  private final UnreadTimes unread;
  private final MonitorCounts counts;
  private final List<TopicActivity> activities;
  private long scorerExpectedAt = System.currentTimeMillis();
  private @Nullable Snapshot awaited;
  private boolean warned;
  private volatile Message.@Nullable Watermark watermark;

  Watermarks(MonitorJob job, MonitorCounts counts) {
    this.counts = counts;
    this.job = job;
    Deployment deployment = job.deployment();
    events = new Offsets(deployment.cluster(), deployment.topics().events());
    scores = new Offsets(deployment.cluster(), deployment.topics().scores());
    labels = new Offsets(deployment.cluster(), deployment.topics().labels());
    enriched = new Offsets(deployment.cluster(), deployment.topics().enriched());
    backlog = new Backlog(deployment.cluster());
    unread = new UnreadTimes(deployment.cluster(), backlog);
    activities =
        List.of(
            new TopicActivity(events, counts.lastEventAt),
            new TopicActivity(labels, counts.lastLabelAt));
  }

  Message.@Nullable Watermark watermark() {
    return watermark;
  }

  /** Advances the watermark as far as the offsets allow. One thread calls it periodically. */
  void update() {
    try {
      long taken = System.currentTimeMillis() - SLACK_MILLIS;
      long scored = scoredUpTo(taken);
      counts.scoredUpTo.accumulateAndGet(scored, Math::max);
      if (awaited == null) {
        awaited = new Snapshot(scored, taken, scores.latest(), labels.latest());
      }
      activities.forEach(TopicActivity::update);
      Map<TopicPartition, Long> read = labels.committed(job.applicationId());
      boolean labelsRead = backlog.heads(read, awaited.labels()).findAny().isEmpty();
      boolean scoresRead =
          backlog
              .heads(scores.committed(job.applicationId()), awaited.scores())
              .findAny()
              .isEmpty();
      long behind =
          awaited.labels().entrySet().stream()
              .mapToLong(end -> end.getValue() - read.getOrDefault(end.getKey(), 0L))
              .sum();
      advance(
          scoresRead ? awaited.scoredUpTo() : 0,
          labelsRead
              ? awaited.taken()
              : behind > LONG_BACKLOG
                  ? unread.earliest(read, awaited.labels(), awaited.taken())
                  : 0);
      awaited = scoresRead && labelsRead ? null : awaited;
    } catch (RetriableException brokerAway) {
      LOG.debug("Offsets cannot be read now", brokerAway);
    }
  }

  @Override
  public void close() {
    try (events;
        enriched;
        StatusTopic status = enricher;
        scores;
        labels;
        unread) {
      backlog.close();
    }
  }

  private void advance(long scoresUpTo, long labelsUpTo) {
    watermark =
        Objects.requireNonNullElse(watermark, Message.Watermark.NONE)
            .atLeast(scoresUpTo, labelsUpTo);
  }

  /**
   * With history, an event waits first for enrich and then for the scorer. They are asked in that
   * order.
   */
  private long enrichedAndScoredUpTo(long now) {
    if (enricher == null) {
      enricher = new StatusTopic(job.deployment().cluster(), job.deployment().topics());
    }
    Map<TopicPartition, Long> ends = events.latest();
    EnrichStatus status = enricher.catchUp();
    Map<TopicPartition, Long> written = enriched.latest();
    long enrichedUpTo = unread.earliest(status.done(), ends, now);
    return unread.earliest(enriched.committed(job.scorerId()), written, enrichedUpTo);
  }

  private long scoredUpTo(long now) {
    if (enricher != null || !enriched.committed(job.scorerId()).isEmpty()) {
      return enrichedAndScoredUpTo(now);
    }
    Map<TopicPartition, Long> ends = events.latest();
    Map<TopicPartition, Long> committed = events.committed(job.scorerId());
    if (!committed.isEmpty() || scores.earliest().equals(scores.latest())) {
      scorerExpectedAt = now;
    } else if (now - scorerExpectedAt > FIRST_COMMIT_MILLIS) {
      if (!warned) {
        LOG.warn(
            "No scorer has committed as {}, so scores are taken to be up to date. If one lags, its"
                + " events are left out; pass its id as --scorer-id.",
            job.scorerId());
      }
      warned = true;
      return now;
    }
    return unread.earliest(committed, ends, now);
  }
}
