package io.leafcast.scorer.internal;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;
import org.apache.avro.generic.GenericRecord;
import org.jspecify.annotations.Nullable;

/** The type of the values in a user's own stream, for events and scores alike. */
public interface Payload<V> extends Serializable {
  Payload<byte[]> BYTES = new OfBytes();
  Payload<GenericRecord> RECORDS = new OfRecords();

  /** Scores the value, which takes the place of the envelope's own. */
  Outgoing score(EventScorer scorer, Incoming envelope, @Nullable V value)
      throws InterruptedException;

  V value(Outgoing score);

  /** Values as Kafka holds them. */
  record OfBytes() implements Payload<byte[]> {
    @Override
    public Outgoing score(EventScorer scorer, Incoming envelope, byte @Nullable [] value)
        throws InterruptedException {
      return scorer.score(envelope.withValue(value));
    }

    @Override
    public byte[] value(Outgoing score) {
      return requireNonNull(score.value());
    }
  }

  /** Values that the user's serdes have decoded. */
  record OfRecords() implements Payload<GenericRecord> {
    @Override
    public Outgoing score(EventScorer scorer, Incoming envelope, @Nullable GenericRecord value)
        throws InterruptedException {
      return scorer.score(envelope, ignored -> Records.event(value));
    }

    @Override
    public GenericRecord value(Outgoing score) {
      return Records.score(score);
    }
  }
}
