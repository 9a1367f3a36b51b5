package io.leafcast.learner.internal.examples;

import io.leafcast.LeafcastException;
import io.leafcast.schemas.internal.score.Score;
import java.time.Instant;
import java.util.Locale;

/**
 * Notices examples whose labels were lost: a stretch with no positive, where the scores expect
 * many. An event with no label counts as negative, so a model would learn that nothing happened.
 */
final class LostLabels {
  /** Chance gives a stretch that expects this many and has none once in 10^13 times. */
  private static final double MANY = 30;

  private long positives;
  private double expected;
  private Gap current = Gap.NONE;
  private Gap longest = Gap.NONE;

  private record Gap(long first, long last, double expected) {
    static final Gap NONE = new Gap(Long.MAX_VALUE, Long.MIN_VALUE, 0);
  }

  /** Takes the examples in the order of their topic. */
  void add(Score example) {
    positives += example.label;
    expected += example.probability;
    current =
        example.label == 1
            ? Gap.NONE
            : new Gap(
                Math.min(current.first(), example.eventTime),
                Math.max(current.last(), example.eventTime),
                current.expected() + example.probability);
    longest = current.expected() > longest.expected() ? current : longest;
  }

  long positives() {
    return positives;
  }

  /** The sum of the examples' served probabilities. */
  double expected() {
    return expected;
  }

  /** A model may expect too many everywhere, so the rest of the examples set the scale. */
  void requireNone(String topic) {
    double elsewhere = expected - longest.expected();
    double scale = positives == 0 ? 1 : Math.min(1, positives / Math.max(1, elsewhere));
    if (scale * longest.expected() >= MANY) {
      throw new LeafcastException(
          String.format(
              Locale.ROOT,
              "the events of %s to %s in %s have no positive label, where their scores expected"
                  + " %,.0f, so their labels were lost; send those labels, or leave that time out"
                  + " with --from or --until",
              Instant.ofEpochMilli(longest.first()),
              Instant.ofEpochMilli(longest.last() + 1),
              topic,
              longest.expected()));
    }
  }
}
