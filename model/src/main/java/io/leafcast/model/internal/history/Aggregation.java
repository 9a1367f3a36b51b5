package io.leafcast.model.internal.history;

import java.util.Locale;

/** What a history feature computes over its window. The model file stores their order. */
public enum Aggregation {
  COUNT,
  SUM,
  MEAN,
  MIN,
  MAX,
  /** The event's own value divided by the mean. */
  RATIO,
  DISTINCT,
  /** The value of the latest event that has one. */
  PREVIOUS,
  /** The seconds since the latest event. */
  SINCE_LAST,
  POSITIVES,
  POSITIVE_RATE,

  /** The sample standard deviation. */
  STD,

  /** The event's own value less the mean, in standard deviations. */
  ZSCORE,

  /** The seconds since the earliest event in the window. */
  SINCE_FIRST;

  /** Its name in a feature's name and in settings. */
  public String code() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** Whether it also depends on the event's own value. */
  public boolean readsOwnValue() {
    return this == RATIO || this == ZSCORE;
  }

  public boolean needsLabels() {
    return this == POSITIVES || this == POSITIVE_RATE;
  }

  public boolean needsColumn() {
    return this != COUNT && this != SINCE_LAST && this != SINCE_FIRST && !needsLabels();
  }

  public boolean needsNumbers() {
    return needsColumn() && this != DISTINCT && this != PREVIOUS;
  }
}
