package io.leafcast.scorer.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.leafcast.scorer.internal.Counts;
import io.leafcast.scorer.internal.EventScorer;
import io.leafcast.scorer.internal.Incoming;
import io.leafcast.scorer.internal.Outgoing;
import io.leafcast.scorer.internal.Payload;
import io.leafcast.scorer.internal.Scoring;
import io.leafcast.scorer.internal.Session;
import io.leafcast.scorer.internal.TopicLimits;
import java.util.Optional;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ContextualFixedKeyProcessor;
import org.apache.kafka.streams.processor.api.FixedKeyProcessorContext;
import org.apache.kafka.streams.processor.api.FixedKeyRecord;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** The scorer as a processor in a user's topology. */
final class AttachedStep<K, V> extends ContextualFixedKeyProcessor<K, V, AttachedStep.Result<V>> {
  private final Scoring scoring;
  private final Payload<V> payload;
  private @Nullable Session session;
  private @Nullable EventScorer scorer;

  record Result<V>(boolean isDeadLetter, @Nullable V value) {}

  AttachedStep(Scoring scoring, Payload<V> payload) {
    this.scoring = scoring;
    this.payload = payload;
  }

  @Override
  public void init(FixedKeyProcessorContext<K, Result<V>> context) {
    super.init(context);
    session = new Session(scoring, TopicLimits.UNKNOWN, new Counts());
    scorer = null;
  }

  @Override
  public void process(FixedKeyRecord<K, V> event) {
    try {
      if (scorer == null) {
        requireNonNull(session).awaitReady();
        scorer = session.newScorer();
      }
      Outgoing result = payload.score(scorer, incoming(event), event.value());
      V value = result.isDeadLetter() ? event.value() : payload.value(result);
      context()
          .forward(
              event
                  .withValue(new Result<>(result.isDeadLetter(), value))
                  .withHeaders(new RecordHeaders(result.headers())));
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }

  @Override
  public void close() {
    if (session != null) {
      session.close();
    }
  }

  private Incoming incoming(FixedKeyRecord<K, V> event) {
    Optional<RecordMetadata> source = context().recordMetadata();
    byte[] key = null;
    // A canary hashes the key, which only these types are sure to spell the same way each time.
    if (event.key() instanceof byte[]
        || event.key() instanceof CharSequence
        || event.key() instanceof Number
        || (scoring.content().idFromKey() && event.key() != null)) {
      key = event.key() instanceof byte[] bytes ? bytes : event.key().toString().getBytes(UTF_8);
    }
    return new Incoming(
        source.map(RecordMetadata::topic).orElse(""),
        source.map(RecordMetadata::partition).orElse(-1),
        source.map(RecordMetadata::offset).orElse(-1L),
        event.timestamp(),
        key,
        null,
        event.headers());
  }
}
