package io.leafcast.scorer.internal.event;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/** The type of the values in a user's own stream, for events and scores alike. */
public interface ValueFormat<V> extends Serializable {
  ValueFormat<byte[]> BYTES = new OfBytes();
  ValueFormat<GenericRecord> RECORDS = new OfRecords();

  /** Scores the value, which takes the place of the envelope's own. */
  OutgoingRecord score(EventScorer scorer, IncomingEvent envelope, @Nullable V value)
      throws InterruptedException;

  V value(OutgoingRecord score);

  /** Values as Kafka holds them. */
  record OfBytes() implements ValueFormat<byte[]> {
    @Override
    public OutgoingRecord score(EventScorer scorer, IncomingEvent envelope, byte @Nullable [] value)
        throws InterruptedException {
      return scorer.scoreAttached(envelope.withValue(value), null);
    }

    @Override
    public byte[] value(OutgoingRecord score) {
      return requireNonNull(score.value());
    }
  }

  /** Values that the user's serdes have decoded. */
  record OfRecords() implements ValueFormat<GenericRecord> {
    @Override
    public OutgoingRecord score(
        EventScorer scorer, IncomingEvent envelope, @Nullable GenericRecord value)
        throws InterruptedException {
      return scorer.scoreAttached(envelope, ignored -> GenericRecords.event(value));
    }

    @Override
    public GenericRecord value(OutgoingRecord score) {
      return GenericRecords.score(score);
    }
  }
}
