package io.leafcast.kafka.internal.topics;

import java.util.Locale;

/** The kinds of topic that a name has. */
public enum Topic {
  MODELS,
  EVENTS,
  ENRICHED,
  SCORES,
  DEAD_LETTERS,
  LABELS,
  EXAMPLES,
  METRICS;

  /** The word that users know it by, which also ends its usual name. */
  public String word() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }
}
