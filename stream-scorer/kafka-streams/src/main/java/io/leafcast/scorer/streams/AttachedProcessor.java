package io.leafcast.scorer.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.modeltopic.internal.follow.FollowerMetrics;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.event.EventScorer;
import io.leafcast.scorer.internal.event.IncomingEvent;
import io.leafcast.scorer.internal.event.OutgoingRecord;
import io.leafcast.scorer.internal.event.ScorerCounts;
import io.leafcast.scorer.internal.event.ScorerSession;
import io.leafcast.scorer.internal.event.ValueFormat;
import io.leafcast.scorer.internal.run.ScorerMeters;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.Optional;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyProcessorContext;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** The scorer as a processor in a user's topology. */
final class AttachedProcessor<K, V>
    extends ContextualFixedKeyProcessor<K, V, AttachedProcessor.Result<V>> {
  private final ScorerConfig config;
  private final ValueFormat<V> valueFormat;
  private final @Nullable MeterRegistry registry;
  private @Nullable FollowerMetrics followerMetrics;
  private @Nullable ScorerSession session;
  private @Nullable EventScorer scorer;

  record Result<V>(boolean isDeadLetter, @Nullable V value) {}

  AttachedProcessor(
      ScorerConfig config, ValueFormat<V> valueFormat, @Nullable MeterRegistry registry) {
    this.config = config;
    this.valueFormat = valueFormat;
    this.registry = registry;
  }

  @Override
  public void init(FixedKeyProcessorContext<K, Result<V>> context) {
    super.init(context);
    var counts = new ScorerCounts();
    session = new ScorerSession(config, TopicLimits.UNKNOWN, counts);
    if (registry != null) {
      counts.forwardTo(new ScorerMeters(registry, FollowerMetrics.tags(config.topics().models())));
      followerMetrics =
          FollowerMetrics.register(registry, config.topics().models(), session.follower());
    }
    scorer = null;
  }

  @Override
  public void process(FixedKeyRecord<K, V> event) {
    try {
      if (scorer == null) {
        requireNonNull(session).awaitReady();
        scorer = session.newScorer();
      }
      OutgoingRecord result = valueFormat.score(scorer, incoming(event), event.value());
      if (result.isNone()) {
        return;
      }
      V value = result.isDeadLetter() ? event.value() : valueFormat.value(result);
      context()
          .forward(
              event
                  .withValue(new Result<>(result.isDeadLetter(), value))
                  .withHeaders(new RecordHeaders(result.headers())));
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    } catch (LeafcastException failure) {
      throw JavaTerms.reworded(failure);
    }
  }

  @Override
  public void close() {
    if (followerMetrics != null) {
      followerMetrics.close();
    }
    if (session != null) {
      session.close();
    }
  }

  private IncomingEvent incoming(FixedKeyRecord<K, V> event) {
    Optional<RecordMetadata> source = context().recordMetadata();
    byte[] key = null;
    // A canary hashes the key, which only these types are sure to spell the same way each time.
    if (event.key() instanceof byte[]
        || event.key() instanceof CharSequence
        || event.key() instanceof Number
        || (event.key() != null && takesIdsFromKeys())) {
      key = event.key() instanceof byte[] bytes ? bytes : event.key().toString().getBytes(UTF_8);
    }
    return new IncomingEvent(
        source.map(RecordMetadata::topic).orElse(""),
        source.map(RecordMetadata::partition).orElse(-1),
        source.map(RecordMetadata::offset).orElse(-1L),
        event.timestamp(),
        key,
        null,
        event.headers());
  }

  private boolean takesIdsFromKeys() {
    SettingValues stored = requireNonNull(session).follower().settings().latest();
    return stored.over(config.flags()).get(PipelineSetting.ID_FROM_KEY) != null;
  }
}
