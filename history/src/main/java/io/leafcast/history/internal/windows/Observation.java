package io.leafcast.history.internal.windows;

import io.leafcast.schemas.internal.score.Score;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What history reads of one event. The arrays follow the definition's inputs.
 *
 * @param time milliseconds since 1970, or {@link #NO_TIME}
 * @param replaced for a new label of an event that has already been counted, its outcome until now
 * @param numbers NaN for a missing value, and for an input that is text
 * @param texts null for a missing value, and for an input that is only used as a number
 */
public record Observation(
    long time,
    Outcome outcome,
    @Nullable Outcome replaced,
    double[] numbers,
    @Nullable String[] texts)
    implements Serializable {
  public static final long NO_TIME = Long.MIN_VALUE;

  public boolean hasTime() {
    return time != NO_TIME;
  }

  /** 1, 0 or {@link Score#NO_LABEL}. */
  public int label() {
    return outcome.label();
  }

  public boolean isLabelOnly() {
    return replaced != null;
  }

  /** The event as if it had come with another outcome. */
  public Observation with(Outcome other) {
    return new Observation(time, other, null, numbers, texts);
  }

  /** What changes the outcome of this event once it has been counted. */
  public Observation relabelled(Outcome other) {
    return new Observation(time, other, outcome, numbers, texts);
  }
}
