package io.leafcast.learner.internal;

import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import java.util.Optional;

/**
 * The state of the model topic at one moment, as the learner needs it. The history must hold at
 * least one release.
 */
record ReleaseState(ReleaseHistory history, long now) {
  Entry.Release inEffect() {
    return history.inEffect(now);
  }

  /** Returns the number of the latest manual release that is in effect. */
  int lastManualRelease() {
    return history.lastManual(now).number();
  }

  /**
   * Returns the live version. The learner's own latest release counts as live even before it takes
   * effect.
   */
  int live() {
    return last().action().equals(Entry.Release.LEARN) ? last().live() : inEffect().live();
  }

  /** Returns the latest release of any learner. */
  Optional<ReleaseHistory.Released> lastLearnt() {
    return history.releases().stream()
        .filter(released -> released.release().action().equals(Entry.Release.LEARN))
        .reduce((earlier, later) -> later);
  }

  /** Returns the reason why the learner may not release now, or empty if it may. */
  Optional<Hold> reasonToHold() {
    Entry.Release last = last();
    if (history.isLearnerPaused()) {
      return Optional.of(
          new Hold(Hold.Reason.PAUSED, "it is paused; to go on: leafcast learn resume"));
    }
    if (last.isRollback() && history.resumedAfter() < last.number()) {
      return Optional.of(
          new Hold(
              Hold.Reason.ROLLBACK,
              "release %d is a rollback; to go on from it: leafcast learn resume"
                  .formatted(last.number())));
    }
    if (last.canary() != 0 || last.shadow() != 0) {
      return Optional.of(
          new Hold(
              Hold.Reason.TRIAL, "a canary or a shadow is running; see: leafcast models judge"));
    }
    return last.action().equals(Entry.Release.LEARN) || last.number() == inEffect().number()
        ? Optional.empty()
        : Optional.of(
            new Hold(Hold.Reason.PENDING_RELEASE, "release " + last.number() + " is pending"));
  }

  private Entry.Release last() {
    return history.releases().get(history.releases().size() - 1).release();
  }
}
