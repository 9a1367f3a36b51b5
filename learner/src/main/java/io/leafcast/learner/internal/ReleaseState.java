package io.leafcast.learner.internal;

import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import java.util.Optional;

/** What the model topic means for the learner at one moment. It has a release. */
record ReleaseState(ReleaseHistory history, long now) {
  Entry.Release inEffect() {
    return history.inEffect(now);
  }

  /** The number of the last release by a person that is in effect. */
  int lastManualRelease() {
    return history.lastManual(now).number();
  }

  /** The learner's own latest release counts as live at once. */
  int live() {
    return last().action().equals(Entry.Release.LEARN) ? last().live() : inEffect().live();
  }

  /** The version that holds the trees of the given one; 0 where there is none. */
  int trees(int version) {
    return !history.has(version)
        ? 0
        : history.stored(version).version().parent() == 0
            ? version
            : trees(history.stored(version).version().parent());
  }

  /** Why nothing may be released now, if so. */
  Optional<String> hold() {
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
