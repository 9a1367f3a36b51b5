package io.leafcast.scorer.internal.run;

import static java.util.Objects.requireNonNull;

import io.leafcast.WrongCallException;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.scorer.internal.config.ScoreJob;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds out how the live scorer read the events of a replay, from the headers of its scores. */
final class StatedSettings {
  private static final Logger LOG = LoggerFactory.getLogger(StatedSettings.class);

  /** How far out of the order of their events the scores of one partition are taken to be. */
  private static final Duration DISORDER = Duration.ofHours(1);

  private final ScoreJob job;
  private final RecordDecoder decoder;
  private final long from;
  private final long until;
  private final List<Stretch> stretches = new ArrayList<>();
  private final Map<Integer, ConsumerRecord<byte[], byte[]>> firsts = new HashMap<>();
  private final Map<Integer, ConsumerRecord<byte[], byte[]>> lasts = new HashMap<>();

  /** Scores that follow each other in a partition and state the same, by their events' times. */
  record Stretch(long first, long last, SettingValues stated) {}

  private StatedSettings(ScoreJob job, RecordDecoder decoder) {
    this.job = job;
    this.decoder = decoder;
    from = job.from() == null ? Long.MIN_VALUE : job.from().toEpochMilli();
    until = requireNonNull(job.until()).toEpochMilli();
  }

  /** It is empty where no live score of that time is retained, or this user may not read them. */
  static Optional<SettingsSchedule> of(ScoreJob replay) throws InterruptedException {
    String live = Topics.named(replay.topics().name()).scores();
    try (var decoder = new RecordDecoder(replay.deployment().registry(), replay.cluster());
        var offsets = new Offsets(replay.cluster(), live)) {
      Set<Integer> partitions =
          offsets.latest().keySet().stream()
              .map(TopicPartition::partition)
              .collect(Collectors.toSet());
      var reading = new StatedSettings(replay, decoder);
      reading.read(live, partitions);
      return schedule(reading.stretches);
    } catch (UnknownTopicOrPartitionException absent) {
      return Optional.empty();
    } catch (AuthorizationException hidden) {
      LOG.warn(
          "This user may not read {}, so the replay goes by the stored settings and its own flags",
          live);
      return Optional.empty();
    }
  }

  /**
   * Refuses where two ways of reading overlap in time, so that an event's time cannot tell its own.
   */
  static Optional<SettingsSchedule> schedule(List<Stretch> stretches) {
    SettingsSchedule schedule = SettingsSchedule.NONE;
    long reached = Long.MIN_VALUE;
    for (Stretch next :
        stretches.stream().sorted(Comparator.comparingLong(Stretch::first)).toList()) {
      if (schedule.changes().isEmpty()) {
        schedule = SettingsSchedule.always(next.stated());
      } else if (!next.stated().equals(schedule.latest())) {
        if (next.first() <= reached) {
          throw new WrongCallException(
              "the live scorer changed its flags among the events of %s to %s; replay the times before and after those apart, or give the flags"
                  .formatted(
                      Instant.ofEpochMilli(next.first()), Instant.ofEpochMilli(reached + 1)));
        }
        schedule = schedule.then(next.first(), next.stated());
      }
      reached = Math.max(reached, next.last());
    }
    return Optional.of(schedule).filter(found -> !found.changes().isEmpty());
  }

  /** A score is written after its event, so none that matters lies before the replay's start. */
  private void read(String topic, Set<Integer> partitions) throws InterruptedException {
    var passed = new HashSet<Integer>();
    try (var scores = new TopicReader(job.cluster(), topic, job.from(), Instant.now())) {
      while (!scores.isAtEnd() && !passed.containsAll(partitions)) {
        for (ConsumerRecord<byte[], byte[]> score : scores.poll()) {
          ConsumerRecord<byte[], byte[]> last = lasts.get(score.partition());
          if (last != null && !Arrays.equals(statement(last), statement(score))) {
            endStretch(score.partition());
          }
          firsts.putIfAbsent(score.partition(), score);
          lasts.put(score.partition(), score);
        }
        for (ConsumerRecord<byte[], byte[]> last : lasts.values()) {
          if (eventTime(last) - DISORDER.toMillis() > until) {
            passed.add(last.partition());
          }
        }
      }
    }
    for (int partition : lasts.keySet()) {
      endStretch(partition);
    }
  }

  private void endStretch(int partition) throws InterruptedException {
    ConsumerRecord<byte[], byte[]> first = requireNonNull(firsts.remove(partition));
    long one = eventTime(first);
    long other = eventTime(requireNonNull(lasts.get(partition)));
    long start = Math.max(from, Math.min(one, other));
    long end = Math.min(until - 1, Math.max(one, other));
    if (start <= end) {
      stretches.add(new Stretch(start, end, SettingValues.ofStatement(statement(first))));
    }
  }

  private long eventTime(ConsumerRecord<byte[], byte[]> record) throws InterruptedException {
    Score score = decoder.score(record);
    return score == null ? record.timestamp() : score.eventTime;
  }

  private static byte @Nullable [] statement(ConsumerRecord<byte[], byte[]> score) {
    return HeaderNames.last(score.headers(), HeaderNames.SETTINGS);
  }
}
