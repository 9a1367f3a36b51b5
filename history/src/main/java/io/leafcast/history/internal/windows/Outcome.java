package io.leafcast.history.internal.windows;

import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.score.Score;
import java.io.Serializable;

/**
 * What is known of an event's label.
 *
 * @param label 1, 0 or {@link Score#NO_LABEL}
 * @param knownAt the time from which the label counts, or {@link Observation#NO_TIME} for at once
 * @param assumed what the event counts as until it has a label: 0, or {@link Score#NO_LABEL} if it
 *     is left out
 */
public record Outcome(int label, long knownAt, int assumed) implements Serializable {
  public static final Outcome UNKNOWN =
      new Outcome(Score.NO_LABEL, Observation.NO_TIME, Score.NO_LABEL);
  static final Outcome ASSUMED_NEGATIVE = new Outcome(Score.NO_LABEL, Observation.NO_TIME, 0);
  private static final Outcome NEGATIVE = new Outcome(0, Observation.NO_TIME, Score.NO_LABEL);
  private static final Outcome POSITIVE = new Outcome(1, Observation.NO_TIME, Score.NO_LABEL);

  /** A label that counts at once. With no label, the event is left out. */
  public static Outcome of(int label) {
    return label == 1 ? POSITIVE : label == 0 ? NEGATIVE : UNKNOWN;
  }

  static Outcome read(AvroInput in) {
    return new Outcome(in.readInt(), in.readLong(), in.readInt());
  }

  /** The same, for a pipeline that leaves an event out until it has a label. */
  public Outcome assumingNothing() {
    return isDeferred() ? new Outcome(label, knownAt, Score.NO_LABEL) : of(label);
  }

  void write(AvroOutput out) {
    out.writeLong(label).writeLong(knownAt).writeLong(assumed);
  }

  boolean isDeferred() {
    return knownAt != Observation.NO_TIME;
  }

  /** What the event counts as when it comes. */
  int first() {
    return label == Score.NO_LABEL || isDeferred() ? assumed : label;
  }
}
