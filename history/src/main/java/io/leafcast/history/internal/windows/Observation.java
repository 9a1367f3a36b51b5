package io.leafcast.history.internal.windows;

import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * What history reads of one event. The arrays follow the definition's inputs.
 *
 * @param time milliseconds since 1970, or {@link #NO_TIME}
 * @param label 1, 0 or {@link Score#NO_LABEL}
 * @param isLabelOnly whether it is the label of an event that has already been counted
 * @param numbers NaN for a missing value, and for an input that is text
 * @param texts null for a missing value, and for an input that is only used as a number
 */
public record Observation(
    long time, int label, boolean isLabelOnly, double[] numbers, @Nullable String[] texts)
    implements Serializable {
  public static final long NO_TIME = Long.MIN_VALUE;

  public boolean hasTime() {
    return time != NO_TIME;
  }

  public Observation asLabel(int outcome) {
    return new Observation(time, outcome, true, numbers, texts);
  }
}
