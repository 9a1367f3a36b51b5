package io.leafcast.enrich.internal.run;

import io.leafcast.enrich.internal.routing.OperatorContext;
import io.leafcast.enrich.internal.state.LabelLog;
import io.leafcast.enrich.internal.state.LabelUpdate;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.service.internal.run.BackgroundWork;
import java.time.Duration;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.IntPredicate;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The topics that the operators of one session read beside their engine. Each is opened when it is
 * first needed.
 */
final class SideLogs implements OperatorContext.Logs {
  private static final Logger LOG = LoggerFactory.getLogger(SideLogs.class);

  private static final Duration BETWEEN_LOOKS = Duration.ofMillis(250);
  private static final long TRUSTED_NANOS = TimeUnit.SECONDS.toNanos(1);

  private final EnrichJob job;
  private final SourceRecords records;
  private final BackgroundWork background;
  private final IntPredicate resumes;
  private final Map<String, LabelTopic> topics = new ConcurrentHashMap<>();
  private @Nullable Offsets events;
  private Map<TopicPartition, Long> earliest = Map.of();
  private long askedAt;

  /**
   * {@code resumes} tells whether an earlier run of this history may have written to a partition.
   */
  SideLogs(EnrichJob job, SourceRecords records, BackgroundWork background, IntPredicate resumes) {
    this.resumes = resumes;
    this.job = job;
    this.records = records;
    this.background = background;
  }

  @Override
  public LabelLog labels() {
    return topic(job.topics().labels(), records::label);
  }

  @Override
  public LabelLog examples() {
    return topic(job.topics().examples(), records::example);
  }

  /**
   * A single offset is nearly always a transaction's marker, which is not worth a request each
   * time. An application may leave events out.
   */
  @Override
  public synchronized boolean hasRemoved(int partition, long from, long to) {
    if (job.applicationId().isEmpty()) {
      return false;
    }
    if (events == null || to - from > 1 || System.nanoTime() - askedAt > TRUSTED_NANOS) {
      events = events == null ? new Offsets(job.cluster(), job.topics().events()) : events;
      askedAt = System.nanoTime();
      earliest = events.earliest();
    }
    long removed = Math.min(to, earliest.getOrDefault(job.partition(partition), 0L)) - from;
    if (removed > 0) {
      LOG.warn(
          "Retention removed up to {} records from {} before the history had read them, so scores"
              + " have the flag cold-history for a window's length",
          removed,
          job.partition(partition));
    }
    return removed > 0;
  }

  @Override
  public NavigableMap<Long, byte[]> written(int partition, long from) {
    return resumes.test(partition)
        ? UncommittedRecords.read(job, partition, from, background::requireRunning)
        : new TreeMap<>();
  }

  synchronized void close() {
    Optional.ofNullable(events).ifPresent(Offsets::close);
  }

  private LabelTopic topic(String name, Function<PackedRecord, LabelUpdate> decoder) {
    return topics.computeIfAbsent(
        name,
        first -> {
          var topic = new LabelTopic(job.cluster(), name, decoder, background::requireRunning);
          background.repeat("history-labels", topic::follow, BETWEEN_LOOKS, topic::close);
          return topic;
        });
  }
}
