package io.leafcast.learner.internal;

import java.util.Locale;

/**
 * Why the learner releases nothing.
 *
 * @param text says it to the user, with the cure if there is one
 */
public record Hold(Reason reason, String text) {
  /** The kinds of hold. Their codes are label values of a metric, so they must never change. */
  public enum Reason {
    NO_MODEL,
    STANDING_BY,
    PAUSED,
    ROLLBACK,
    TRIAL,
    PENDING_RELEASE,
    LABEL_RATE,
    OTHER_TREES,
    NOT_BETTER,
    TOO_FEW_EXAMPLES;

    public String code() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }
}
