package io.leafcast.monitor.internal.join;

import io.leafcast.model.internal.definition.Label;
import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.state.Message.Labelled;
import io.leafcast.monitor.internal.windows.PartialWindows;
import io.leafcast.schemas.internal.score.Score;
import java.util.List;
import java.util.Optional;

/**
 * Decides which of an id's labels an event gets, from their timestamps and the rules alone.
 *
 * @param labelAge how long after the event a label counts
 * @param heldFrom where a backfill's wait starts, and otherwise 0
 */
record LabelChoice(JoinRules rules, long labelAge, long heldFrom) {
  /**
   * Gives a score its label and weight, if a readable label is in time. Returns whether one is. The
   * label "unknown" takes the score's label away, and gives way to any later outcome.
   */
  boolean apply(Score score, List<Labelled> labels, PartialWindows windows) {
    Labelled chosen = null;
    for (Labelled label : labels) {
      boolean isPreferred =
          chosen == null
              || ((rules.latestLabelStands() || score.label == Score.NO_LABEL)
                  && label.time() >= chosen.time());
      if (isPreferred && isInTime(label, score)) {
        int outcome = windows.outcome(score, label.label());
        if (outcome != Score.NO_LABEL || Label.isUnknown(label.label())) {
          chosen = label;
          score.label = outcome;
          score.weight = label.weight();
        }
      }
    }
    return chosen != null;
  }

  /** Whether any label is in time, even one that cannot be read. */
  boolean hasAny(Score score, List<Labelled> labels) {
    return labels.stream().anyMatch(label -> isInTime(label, score));
  }

  /** Says why none of the labels counts. It is empty where they may all be for another event. */
  Optional<String> strayKind(Score score, List<Labelled> labels) {
    if (score.label != Score.NO_LABEL) {
      return Optional.of(MonitorCounts.DUPLICATE);
    }
    if (hasAny(score, labels)) {
      return Optional.of(MonitorCounts.UNREADABLE);
    }
    return labels.stream().anyMatch(label -> label.time() > score.eventTime)
        ? Optional.of(MonitorCounts.LATE)
        : Optional.empty();
  }

  /** A backfill's label may also be stamped with the time of the backfill. */
  private boolean isInTime(Labelled label, Score score) {
    long wait = rules.labelWait().toMillis();
    long beforeTheEnd = heldFrom + wait - label.time();
    return (label.time() >= score.eventTime - wait && label.time() <= score.eventTime + labelAge)
        || (heldFrom != 0
            && beforeTheEnd >= 0
            && beforeTheEnd <= 2 * rules.backfillWait().toMillis());
  }
}
