package io.leafcast.learner.internal.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.offsets.MonitorStatus;
import io.leafcast.kafka.internal.offsets.TopicReader;
import io.leafcast.kafka.internal.records.LabelRecord;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.features.EventIds;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.schemas.internal.score.Score;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The label that stands for each id in the labels topic, however late it came. */
final class LatestLabels {
  private static final Logger LOG = LoggerFactory.getLogger(LatestLabels.class);

  private final Map<String, Outcome> byId = new HashMap<>();
  private final long wait;

  /** The label is 1, 0, or {@link Score#NO_LABEL} for "unknown". */
  private record Outcome(long time, int label, double weight) {}

  /**
   * Reads the labels of the events from a time on. Where the monitor ignores a second label, so
   * does this.
   */
  LatestLabels(Deployment deployment, RecordDecoder decoder, Label words, @Nullable Instant from)
      throws InterruptedException {
    String topic = deployment.topics().labels();
    Optional<MonitorStatus> monitor =
        MonitorStatus.read(deployment.cluster(), deployment.topics().metrics());
    wait = monitor.map(MonitorStatus::labelWait).orElse(Spans.DAY);
    boolean firstStands =
        monitor
            .map(status -> SettingValues.ofStatement(status.settings().getBytes(UTF_8)))
            .filter(rules -> "ignore".equals(rules.get(PipelineSetting.SECOND_LABEL)))
            .isPresent();
    try (var labels =
        new TopicReader(
            deployment.cluster(),
            topic,
            from == null ? null : from.minusMillis(wait),
            Instant.now())) {
      while (!labels.isAtEnd()) {
        for (ConsumerRecord<byte[], byte[]> record : labels.poll()) {
          add(
              LabelRecord.read(
                  decoder,
                  topic,
                  PackedRecord.of(
                      record.timestamp(), record.key(), record.value(), record.headers())),
              words,
              firstStands);
        }
      }
    } catch (LeafcastException failure) {
      // Examples that were copied from another cluster have no labels topic beside them.
      if (!(failure.getCause() instanceof UnknownTopicOrPartitionException)) {
        throw failure;
      }
    } catch (AuthorizationException hidden) {
      LOG.warn("This user may not read {}, so labels that came after the wait are not used", topic);
    }
  }

  /**
   * Gives an example the label that stands. One from long before the event is another event's.
   * Returns whether it has an outcome.
   */
  boolean applyTo(Score example) {
    Outcome outcome = byId.get(EventIds.joined(example.eventId));
    if (outcome != null && outcome.time() >= example.eventTime - wait) {
      example.label = outcome.label();
      example.weight = outcome.weight();
    }
    return example.label != Score.NO_LABEL;
  }

  private void add(LabelRecord record, Label words, boolean firstStands) {
    int label = words.readOrYesOrNo(record.label());
    if (EventIds.isUsable(record.id())
        && (label != Score.NO_LABEL || Label.isUnknown(record.label()))) {
      byId.merge(
          EventIds.joined(record.id()),
          new Outcome(record.time(), label, record.weight()),
          (old, next) ->
              next.time() >= old.time() && (!firstStands || old.label() == Score.NO_LABEL)
                  ? next
                  : old);
    }
  }
}
