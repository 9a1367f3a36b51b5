package io.leafcast.scorer.internal.audit;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.records.LabelRecord;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.model.internal.reasons.Attribution;
import io.leafcast.modeltopic.internal.entries.ModelTopicReader;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.schemas.internal.score.Score;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/** Looks an event up in a pipeline's topics by its id. It only reads. */
public final class EventSearch {
  private final Deployment deployment;
  private final Topics topics;
  private final RecordDecoder decoder;
  private final String id;
  private @Nullable ConsumerRecord<byte[], byte[]> first;
  private long matches;

  private interface Visitor {
    /** Returns whether the rest of the record's partition is wanted. */
    boolean visit(ConsumerRecord<byte[], byte[]> record) throws InterruptedException;
  }

  private EventSearch(Deployment deployment, RecordDecoder decoder, String id) {
    this.deployment = deployment;
    topics = deployment.topics();
    this.decoder = decoder;
    this.id = EventIds.joined(id);
  }

  /** Explains the first score of the id whose event was logged between the times. */
  public static AuditTrail explain(
      Deployment deployment,
      String id,
      @Nullable Instant from,
      @Nullable Instant until,
      int reasons)
      throws InterruptedException {
    Attribution.checkCount(reasons);
    deployment.cluster().checkReachable();
    try (var decoder = new RecordDecoder(deployment.registry(), deployment.cluster())) {
      var search = new EventSearch(deployment, decoder, id);
      search.findScore(from, until);
      if (search.first == null) {
        throw search.notFound(id, from != null || until != null);
      }
      return search.trail(search.first, reasons);
    } catch (KafkaException failure) {
      throw KafkaFailures.asFatal(failure)
          .orElseGet(
              () ->
                  new LeafcastException(
                      "cannot read the topics at "
                          + deployment.cluster()
                          + ": "
                          + KafkaFailures.describe(failure),
                      failure));
    }
  }

  /** A score is stamped no earlier than its event, but may be stamped any time later. */
  private void findScore(@Nullable Instant from, @Nullable Instant until)
      throws InterruptedException {
    var earliest = new AtomicLong(Long.MAX_VALUE);
    scan(
        topics.scores(),
        from,
        record -> {
          Score score = decoder.score(record);
          if (score != null
              && isMeant(score.eventId)
              && (from == null || score.eventTime >= from.toEpochMilli())
              && (until == null || score.eventTime < until.toEpochMilli())) {
            matches++;
            if (score.eventTime < earliest.get()) {
              earliest.set(score.eventTime);
              first = record;
            }
          }
          return true;
        });
  }

  private LeafcastException notFound(String given, boolean isNarrowed) throws InterruptedException {

    String advice =
        isNarrowed
            ? "widen --from and --until, or check the id"
            : "check the id and --name, and whether it became a dead letter";
    try (var offsets = new Offsets(deployment.cluster(), topics.scores());
        var backlog = new Backlog(deployment.cluster())) {
      Map<TopicPartition, Long> starts = offsets.earliest();
      if (starts.values().stream().anyMatch(start -> start > 0)) {
        OptionalLong kept =
            backlog
                .heads(starts, offsets.latest())
                .mapToLong(Backlog.Head::timestamp)
                .filter(time -> time > 0)
                .min();
        advice =
            "retention has removed "
                + (kept.isEmpty()
                    ? "all its scores"
                    : "its scores from before " + Instant.ofEpochMilli(kept.getAsLong()))
                + ", and may have removed this one; otherwise "
                + advice;
      }
    }
    return new LeafcastException(
        "%s has no score with the id %s; %s"
            .formatted(topics.scores(), UserText.quote(given), advice));
  }

  private AuditTrail trail(ConsumerRecord<byte[], byte[]> record, int reasons)
      throws InterruptedException {
    Score score = requireNonNull(decoder.score(record));
    Instant time = Instant.ofEpochMilli(score.eventTime);
    List<ReleaseHistory.Released> releases;
    try (var log = new ModelTopicReader(deployment.cluster(), topics.models())) {
      releases = log.readToEnd().releases();
    }
    var labels = new ArrayList<LabelRecord>();
    scanAny(
        topics.labels(),
        time.minus(Duration.ofDays(1)),
        each -> {
          LabelRecord label =
              LabelRecord.read(
                  decoder,
                  each.topic(),
                  PackedRecord.of(each.timestamp(), each.key(), each.value(), each.headers()));
          if (!label.label().isEmpty() && isMeant(label.id())) {
            labels.add(label);
          }
          return true;
        });
    labels.sort(Comparator.comparingLong(LabelRecord::time));
    // An enriched record has its event's timestamp, and comes first since it has the history too.
    var candidates = new ArrayList<ConsumerRecord<byte[], byte[]>>();
    for (String topic : List.of(topics.enriched(), topics.events())) {
      scanAny(
          topic,
          time,
          each -> {
            if (each.timestamp() == score.eventTime) {
              candidates.add(each);
            }
            return each.timestamp() <= score.eventTime;
          });
    }
    Rescoring found =
        Rescoring.of(
            deployment,
            score,
            SettingValues.ofStatement(HeaderNames.last(record.headers(), HeaderNames.SETTINGS)),
            candidates,
            reasons);
    return new AuditTrail(
        score,
        record.topic() + "-" + record.partition() + "-" + record.offset(),
        matches - 1,
        score.release < 1 || score.release > releases.size()
            ? null
            : releases.get(score.release - 1),
        found.event() == null ? null : decoder.value(found.event()),
        found.again(),
        found.obstacle(),
        found.history(),
        labels);
  }

  private boolean isMeant(String other) {
    return other.equals(id) || (EventIds.isUsable(other) && EventIds.joined(other).equals(id));
  }

  /** A pipeline need not have the topic. */
  private void scanAny(String topic, Instant from, Visitor visitor) throws InterruptedException {
    try {
      scan(topic, from, visitor);
    } catch (LeafcastException failure) {
      if (!(failure.getCause() instanceof UnknownTopicOrPartitionException)) {
        throw failure;
      }
    }
  }

  private void scan(String topic, @Nullable Instant from, Visitor visitor)
      throws InterruptedException {
    try (var reader = new TopicReader(deployment.cluster(), topic, from, Instant.now());
        var offsets = new Offsets(deployment.cluster(), topic)) {
      var done = new HashSet<Integer>();
      while (!reader.isAtEnd()) {
        for (ConsumerRecord<byte[], byte[]> record : reader.poll()) {
          if (!done.contains(record.partition()) && !visitor.visit(record)) {
            done.add(record.partition());
            reader.seek(
                record.partition(),
                requireNonNull(
                    offsets.latest().get(new TopicPartition(topic, record.partition()))));
          }
        }
      }
    }
  }
}
