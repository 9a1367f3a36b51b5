package io.leafcast.scorer.streams.internal;

import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.kafka.streams.internal.PolledRecords;
import io.leafcast.scorer.internal.event.EventScorer;
import io.leafcast.scorer.internal.event.IncomingEvent;
import io.leafcast.scorer.internal.event.OutgoingRecord;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.errors.InterruptException;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.AutoOffsetReset;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.StreamPartitioner;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;

/**
 * The scorer's topology: a source of events, one stateless processor, and a sink each for scores
 * and dead letters. Its input is {@link PolledRecords}.
 */
final class ScoringTopology {
  private static final String EVENTS = "events";
  private static final String SCORER = "scorer";
  private static final String SCORES = "scores";
  private static final String DEAD_LETTERS = "dead-letters";

  /** A sink runs inside the processor's call, but its partitioner is told nothing of the event. */
  private static final ThreadLocal<Integer> EVENT_PARTITION = ThreadLocal.withInitial(() -> 0);

  /** A result with no key follows its event's partition, and so keeps the events' order. */
  private static final StreamPartitioner<byte[], byte[]> IN_ORDER =
      (topic, key, value, partitions) ->
          key == null ? Optional.of(Set.of(EVENT_PARTITION.get() % partitions)) : Optional.empty();

  private ScoringTopology() {}

  static Topology of(Topics topics, Supplier<EventScorer> scorers) {
    var in = new ByteArrayDeserializer();
    var out = new ByteArraySerializer();
    return new Topology()
        .addSource(AutoOffsetReset.earliest(), EVENTS, in, in, topics.input())
        .addProcessor(SCORER, () -> new ScoringProcessor(scorers.get()), EVENTS)
        .addSink(SCORES, topics.scores(), out, out, IN_ORDER, SCORER)
        .addSink(DEAD_LETTERS, topics.deadLetters(), out, out, IN_ORDER, SCORER);
  }

  private static final class ScoringProcessor
      extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    private final EventScorer scorer;

    ScoringProcessor(EventScorer scorer) {
      this.scorer = scorer;
    }

    @Override
    public void process(Record<byte[], byte[]> polled) {
      List<ConsumerRecord<byte[], byte[]>> records = PolledRecords.in(polled.headers());
      var events = new ArrayList<IncomingEvent>(records.size());
      for (ConsumerRecord<byte[], byte[]> event : records) {
        events.add(
            new IncomingEvent(
                event.topic(),
                event.partition(),
                event.offset(),
                // An event with no timestamp gets the first release.
                Math.max(0, event.timestamp()),
                event.key(),
                event.value(),
                event.headers()));
      }
      EVENT_PARTITION.set(records.get(0).partition());
      try {
        scorer.scoreAll(events, (event, result) -> forward(result));
      } catch (InterruptedException interrupted) {
        throw new InterruptException(interrupted);
      }
    }

    private void forward(OutgoingRecord result) {
      if (!result.isNone()) {
        // The result gets the current time. With an old event's timestamp, retention could delete
        // a new score at once.
        long now = context().currentSystemTimeMs();
        Headers headers = result.headers().isEmpty() ? null : new RecordHeaders(result.headers());
        context()
            .forward(
                new Record<>(result.key(), result.value(), now, headers),
                result.isDeadLetter() ? DEAD_LETTERS : SCORES);
      }
    }
  }
}
