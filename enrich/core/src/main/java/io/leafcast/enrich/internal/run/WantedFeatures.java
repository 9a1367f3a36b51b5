package io.leafcast.enrich.internal.run;

import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.model.internal.file.HistoryCodec;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.ReleasedHistories;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.common.TopicPartition;

/**
 * The history that the published versions ask of an enricher, as of one read of the model topic.
 *
 * @param inUse of the versions that score the events which are still to be enriched
 * @param coming their whole families, and those of the versions that wait to be released
 * @param kept whatever keeps a group alive, which includes the job's own and a rollback's
 * @param entries tells a change of the model topic
 */
record WantedFeatures(
    List<HistoryDefinition> inUse,
    List<HistoryDefinition> coming,
    List<HistoryDefinition> kept,
    List<Integer> entries,
    Instant readAt) {
  /** As events are enriched, the versions of their time stop being needed. */
  private static final Duration LIFE = Duration.ofMinutes(5);

  /** Allows for clocks, and for records that an open transaction hides. */
  private static final Duration MARGIN = Duration.ofHours(1);

  /** {@code done} has, by partition, the offset below which the events are written. */
  static WantedFeatures read(EnrichJob job, Publisher publisher, Map<TopicPartition, Long> done) {
    Instant now = Instant.now();
    List<Integer> entries = entries(publisher.history());
    long since = now.toEpochMilli();
    if (!job.applicationId().isEmpty()) {
      try (var events = new Offsets(job.cluster(), job.topics().events());
          var unread = new Backlog(job.cluster())) {
        since =
            unread
                .heads(done, events.latest())
                .filter(head -> !head.equals(Backlog.UNKNOWN))
                .mapToLong(Backlog.Head::timestamp)
                .reduce(since, Math::min);
      }
    }
    ReleasedHistories released = ReleasedHistories.read(publisher, since);
    ReleasedHistories lately = ReleasedHistories.read(publisher, since - MARGIN.toMillis());
    return new WantedFeatures(
        released.inUse(),
        released.coming(),
        Stream.of(job.histories(), released.coming(), lately.coming(), lately.ofARollback())
            .flatMap(List::stream)
            .toList(),
        entries,
        now);
  }

  static boolean computesAny(FeatureGroup group, List<HistoryDefinition> histories) {
    Set<Long> own =
        LongStream.of(HistoryCodec.ids(group.history())).boxed().collect(Collectors.toSet());
    return histories.stream()
        .flatMapToLong(history -> LongStream.of(HistoryCodec.ids(history)))
        .anyMatch(own::contains);
  }

  boolean keeps(FeatureGroup group) {
    return computesAny(group, kept);
  }

  boolean isStale(Publisher publisher) {
    return !entries.equals(entries(publisher.history()))
        || Instant.now().isAfter(readAt.plus(LIFE));
  }

  /** A learnt version has its parent's history, so its release changes nothing. */
  private static List<Integer> entries(ReleaseHistory history) {
    int lastManual = history.releases().isEmpty() ? 0 : history.lastManual(Long.MAX_VALUE).number();
    return IntStream.concat(IntStream.of(lastManual), history.prepared()).boxed().toList();
  }
}
