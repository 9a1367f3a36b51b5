package io.leafcast.scorer.internal.run;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.kafka.internal.leases.Lease;
import io.leafcast.kafka.internal.leases.OwnerTransactions;
import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.scorer.internal.config.ScoreJob;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps each event scored once when an application changes between the events and the enriched
 * events.
 */
final class EnrichedHandover {
  private static final Logger LOG = LoggerFactory.getLogger(EnrichedHandover.class);

  private EnrichedHandover() {}

  /**
   * Whether the job should read the enriched events from its start: it has done so before, or one
   * of its versions needs history and enrich has the events that it starts at.
   */
  static boolean isDue(ScoreJob job, ModelFollower models) throws InterruptedException {
    try (var events = new Offsets(job.cluster(), job.topics().events());
        var enriched = new Offsets(job.cluster(), job.topics().enriched())) {
      if (job.topics().scoresEnriched() || !enriched.committed(job.applicationId()).isEmpty()) {
        return true;
      }
      Map<TopicPartition, Long> start = events.committed(job.applicationId());
      long from =
          !start.isEmpty()
              ? System.currentTimeMillis()
              : job.from() == null ? Long.MIN_VALUE : job.from().toEpochMilli();
      if (models.withHistory(from, job.end()).isEmpty()) {
        return false;
      }
      if (start.isEmpty()) {
        start = job.from() == null ? events.earliest() : events.at(job.from());
      }
      return !beganAfter(job, StatusTopic.read(job.cluster(), job.topics()).plan(), start);
    }
  }

  /** Commits the enriched offsets that stand for the application's offsets in the events. */
  static void settle(ScoreJob job, BooleanSupplier isStopped) throws InterruptedException {
    Topics topics = job.topics();
    try (var events = new Offsets(job.cluster(), topics.events());
        var enriched = new Offsets(job.cluster(), topics.enriched())) {
      if (StatusTopic.read(job.cluster(), topics).plan() == null
          && enriched.earliest().equals(enriched.latest())) {
        if (job.until() != null) {
          throw new LeafcastException(
              "a version has history features, and nothing has computed them into %s; run leafcast enrich first, or leafcast run for both"
                  .formatted(topics.enriched()));
        }
        LOG.info("Events wait for leafcast enrich to add their history");
      }
      if (enriched.committed(job.applicationId()).isEmpty()
          && !events.committed(job.applicationId()).isEmpty()) {
        takeOver(job, events, enriched, isStopped);
        LOG.info(
            "{} goes on in {} where it had come to in {}",
            job.applicationId(),
            topics.enriched(),
            topics.events());
      }
    }
  }

  /**
   * The offsets are read once the earlier scorer has left its group, which takes 10 s if it failed.
   */
  private static void takeOver(
      ScoreJob job, Offsets events, Offsets enriched, BooleanSupplier isStopped)
      throws InterruptedException {
    String id = job.applicationId();
    try (Admin admin = job.cluster().admin()) {
      for (boolean said = false; enriched.committed(id).isEmpty(); said = true) {
        if (Lease.holder(admin, id) == Lease.Holder.NOBODY) {
          OwnerTransactions.abortFrom(admin, id, 0);
          Map<TopicPartition, Long> scored = events.settled(id);
          awaitEnricher(job, scored, isStopped);
          if (scored.equals(events.settled(id))) {
            enriched.commitUnlessJoined(id, firstUnscored(job, enriched, scored));
          }
        } else {
          if (!said) {
            LOG.info("Waiting for the other scorers of {} to leave the events", id);
          }
          pause(isStopped);
        }
      }
    }
  }

  private static void awaitEnricher(
      ScoreJob job, Map<TopicPartition, Long> scored, BooleanSupplier isStopped)
      throws InterruptedException {
    try (var status = new StatusTopic(job.cluster(), job.topics());
        var backlog = new Backlog(job.cluster())) {
      for (boolean said = false;
          backlog.heads(status.catchUp().done(), scored).findAny().isPresent();
          said = true) {
        if (!said) {
          LOG.info("Waiting for leafcast enrich to reach the events that are not scored yet");
        }
        pause(isStopped);
      }
      if (beganAfter(job, status.state().plan(), scored)) {
        throw new LeafcastException(
            "enrich began after events that %s has not scored; give those a version without history, with --use N and --until"
                .formatted(job.applicationId()));
      }
    }
  }

  /**
   * Enriched records are in their events' order, so a binary search finds the first that is not
   * scored.
   */
  private static Map<TopicPartition, Long> firstUnscored(
      ScoreJob job, Offsets enriched, Map<TopicPartition, Long> scored) {
    Map<TopicPartition, Long> starts = enriched.earliest();
    Map<TopicPartition, Long> found = enriched.latest();
    try (var consumer =
        job.cluster()
            .consumer(
                Map.of(
                    "isolation.level",
                    "read_committed",
                    "auto.offset.reset",
                    "earliest",
                    "max.poll.records",
                    "1",
                    "fetch.max.wait.ms",
                    "20"))) {
      found.replaceAll(
          (partition, end) -> {
            long wanted =
                scored.getOrDefault(
                    new TopicPartition(job.topics().events(), partition.partition()), 0L);
            consumer.assign(List.of(partition));
            long low = starts.getOrDefault(partition, 0L);
            for (long high = end; low < high; ) {
              long middle = (low + high) >>> 1;
              if (eventOffsetFrom(consumer, partition, middle, end) < wanted) {
                low = middle + 1;
              } else {
                high = middle;
              }
            }
            return low;
          });
    }
    return found;
  }

  private static long eventOffsetFrom(
      KafkaConsumer<byte[], byte[]> consumer, TopicPartition partition, long from, long end) {
    consumer.seek(partition, from);
    while (consumer.position(partition) < end) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(Duration.ofMillis(50))) {
        byte[] history = HeaderNames.last(record.headers(), HeaderNames.HISTORY);
        if (history != null) {
          return Enrichment.read(history).offset();
        }
      }
    }
    return Long.MAX_VALUE;
  }

  /** Whether there are events between these offsets and the first that enrich has written. */
  private static boolean beganAfter(
      ScoreJob job, @Nullable HistoryPlan plan, Map<TopicPartition, Long> offsets) {
    var first = new HashMap<>(offsets);
    first.replaceAll(
        (partition, offset) ->
            plan == null || partition.partition() >= plan.partitions()
                ? offset
                : plan.origin().firstOffsets().get(partition.partition()));
    try (var backlog = new Backlog(job.cluster())) {
      return backlog.heads(offsets, first).findAny().isPresent();
    }
  }

  private static void pause(BooleanSupplier isStopped) throws InterruptedException {
    if (isStopped.getAsBoolean()) {
      throw new InterruptedException("the scorer is stopped");
    }
    TimeUnit.MILLISECONDS.sleep(100);
  }
}
