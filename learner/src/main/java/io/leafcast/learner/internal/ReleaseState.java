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

  /** The version that holds the trees of the given one; 0 where there is none. */
  int treeVersion(int version) {
    return !history.has(version)
        ? 0
        : history.stored(version).version().parent() == 0
            ? version
            : treeVersion(history.stored(version).version().parent());
  }

  /** Returns the reason why the learner may not release now, or empty if it may. */
  Optional<String> reasonToHold() {
    Entry.Release last = last();
    if (last.isRollback()) {
      return Optional.of(
          "release "
              + last.number()
              + " is a rollback; to go on from it: leafcast models promote "
              + last.live());
    }
    if (last.canary() != 0 || last.shadow() != 0) {
      return Optional.of("a canary or a shadow is running");
    }
    return last.action().equals(Entry.Release.LEARN) || last.number() == inEffect().number()
        ? Optional.empty()
        : Optional.of("release " + last.number() + " is pending");
  }

  private Entry.Release last() {
    return history.releases().get(history.releases().size() - 1).release();
  }
}
