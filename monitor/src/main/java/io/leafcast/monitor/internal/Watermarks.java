package io.leafcast.monitor.internal;

import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.monitor.internal.state.Message;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Learns from offsets how far time may move on. Records' own times cannot tell: a quiet topic has
 * none, and a backlog looks like the past.
 *
 * <p>It notes the time before which the scorer has committed every event, and where the scores and
 * the labels end. Once the monitor has committed its reading up to those ends, all of that is in
 * the join's topic, and a mark may follow it there.
 */
final class Watermarks implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Watermarks.class);

  /** For records that are on their way, and for clocks that differ. */
  private static final long SLACK_MILLIS = 1000;

  /** Behind so many labels, the first unread one's time moves the wait on, to bound the state. */
  private static final long LONG_BACKLOG = 1_000_000;

  private record Snapshot(
      long scoredUpTo,
      long taken,
      Map<TopicPartition, Long> scores,
      Map<TopicPartition, Long> labels) {}

  private final MonitorJob job;
  private final Offsets events;
  private final Offsets scores;
  private final Offsets labels;
  private final Backlog unread;
  private @Nullable Snapshot awaited;
  private boolean warned;
  private volatile Message.@Nullable Mark mark;

  Watermarks(MonitorJob job) {
    this.job = job;
    Deployment at = job.connection();
    events = new Offsets(at.cluster(), at.topics().events());
    scores = new Offsets(at.cluster(), at.topics().scores());
    labels = new Offsets(at.cluster(), at.feedback().labels());
    unread = new Backlog(at.cluster());
  }

  Message.@Nullable Mark mark() {
    return mark;
  }

  /** One thread calls it, again and again. */
  void look() {
    try {
      if (awaited == null) {
        long taken = System.currentTimeMillis() - SLACK_MILLIS;
        awaited = new Snapshot(scoredUpTo(taken), taken, scores.latest(), labels.latest());
      }
      Map<TopicPartition, Long> read = labels.committed(job.applicationId());
      OptionalLong firstLabel =
          unread.heads(read, awaited.labels()).mapToLong(Backlog.Head::timestamp).min();
      boolean scoresRead =
          unread.heads(scores.committed(job.applicationId()), awaited.scores()).findAny().isEmpty();
      long behind =
          awaited.labels().entrySet().stream()
              .mapToLong(end -> end.getValue() - read.getOrDefault(end.getKey(), 0L))
              .sum();
      advance(
          scoresRead ? awaited.scoredUpTo() : 0,
          firstLabel.isEmpty()
              ? awaited.taken()
              : behind > LONG_BACKLOG ? Math.min(awaited.taken(), firstLabel.getAsLong()) : 0);
      awaited = scoresRead && firstLabel.isEmpty() ? null : awaited;
    } catch (RetriableException brokerAway) {
      LOG.debug("Offsets cannot be read now", brokerAway);
    }
  }

  @Override
  public void close() {
    try (events;
        scores;
        labels) {
      unread.close();
    }
  }

  private void advance(long scoresUpTo, long labelsUpTo) {
    Message.Mark before = Objects.requireNonNullElse(mark, new Message.Mark(0, 0, 0));
    mark =
        new Message.Mark(
            0,
            Math.max(before.scoresUpTo(), scoresUpTo),
            Math.max(before.labelsUpTo(), labelsUpTo));
  }

  private long scoredUpTo(long now) {
    Map<TopicPartition, Long> ends = events.latest();
    Map<TopicPartition, Long> committed = events.committed(job.scorerId());
    if (committed.isEmpty()
        && !scores.earliest().equals(scores.latest())
        && events.committed(job.scorerId()).isEmpty()) {
      if (!warned) {
        LOG.warn(
            "No scorer has committed as {}, so scores are taken to be up to date. If one lags, its"
                + " labels become orphans; pass its id as --scorer-id.",
            job.scorerId());
      }
      warned = true;
      return now;
    }
    return Math.min(
        now, unread.heads(committed, ends).mapToLong(Backlog.Head::timestamp).min().orElse(now));
  }
}
