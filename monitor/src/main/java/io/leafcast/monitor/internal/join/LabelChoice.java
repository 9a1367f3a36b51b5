package io.leafcast.monitor.internal.join;

import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.monitor.internal.state.Message.Labelled;
import io.leafcast.monitor.internal.windows.PartialWindows;
import io.leafcast.schemas.internal.score.Score;
import java.util.List;
import java.util.Optional;

/** Decides which of an id's labels an event gets, from their timestamps and the rules alone. */
final class LabelChoice {
  private final long wait;
  private final boolean latestStands;

  LabelChoice(MonitorJob.Rules rules) {
    wait = rules.labelWait().toMillis();
    latestStands = rules.latestLabelStands();
  }

  /**
   * Gives a score its label and weight, if a readable label is stamped from one wait before the
   * event up to the deadline. Returns whether one is.
   */
  boolean apply(Score score, List<Labelled> labels, long deadline, PartialWindows windows) {
    Labelled chosen = null;
    for (Labelled label : labels) {
      boolean isPreferred = chosen == null || (latestStands && label.time() >= chosen.time());
      int outcome =
          isPreferred && isInTime(label, score, deadline)
              ? windows.outcome(score.version, label.label())
              : Score.NO_LABEL;
      if (outcome != Score.NO_LABEL) {
        chosen = label;
        score.label = outcome;
        score.weight = label.weight();
      }
    }
    return chosen != null;
  }

  /** Says why none of the labels counts. It is empty where they may all be for another event. */
  Optional<String> strayKind(Score score, List<Labelled> labels, long deadline) {
    if (labels.stream().anyMatch(label -> isInTime(label, score, deadline))) {
      return Optional.of(MonitorCounts.UNREADABLE);
    }
    return labels.stream().anyMatch(label -> label.time() > deadline)
        ? Optional.of(MonitorCounts.LATE)
        : Optional.empty();
  }

  private boolean isInTime(Labelled label, Score score, long deadline) {
    return label.time() >= score.eventTime - wait && label.time() <= deadline;
  }
}
