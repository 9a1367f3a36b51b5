package io.leafcast.modeltopic.internal.publish;

import io.leafcast.LeafcastException;
import io.leafcast.modeltopic.internal.entries.Entry.Release;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory.Released;
import java.util.Deque;
import java.util.Optional;

/** Works out which release undoes the latest one. */
final class Rollback {
  private Rollback() {}

  /**
   * Ends a canary and a shadow where there is one, and otherwise returns to the version that was
   * live before. The history must have a release.
   *
   * @param revoke whether the version that is rolled back is also withdrawn from the events that it
   *     was live for
   */
  static Release of(ReleaseHistory history, boolean revoke, String author) {
    int count = history.releases().size();
    Released last = history.releases().get(count - 1);
    long time = Math.max(System.currentTimeMillis(), last.time()) + Release.LEAST_LEAD_MILLIS;
    Release current = history.inEffect(time);
    int canaryOrShadow = current.canary() != 0 ? current.canary() : current.shadow();
    int rolledBack = canaryOrShadow != 0 ? canaryOrShadow : current.live();
    int target = current.live();
    if (canaryOrShadow == 0) {
      Optional<Integer> previous = previouslyLive(history, time);
      // With nothing to return to, a rollback can still cancel a release that is pending.
      boolean onlyCancels = !revoke && last.effectiveAt() > time && changesVersions(last, current);
      if (previous.isEmpty() && !onlyCancels) {
        throw new LeafcastException(
            "no version to go back to was live before version "
                + current.live()
                + "; choose one with: leafcast models promote N");
      }
      target = previous.orElse(target);
    }
    return new Release(
        count,
        Release.ROLLBACK,
        target,
        0,
        0,
        0,
        revoke ? rolledBack : 0,
        Release.LEAST_LEAD_MILLIS,
        author);
  }

  private static boolean changesVersions(Released pending, Release current) {
    return pending
        .release()
        .versions()
        .anyMatch(version -> version != 0 && version != current.live());
  }

  private static Optional<Integer> previouslyLive(ReleaseHistory history, long time) {
    Deque<Integer> wereLive = history.liveVersions(time);
    int live = wereLive.getFirst();
    return wereLive.stream()
        .filter(
            version -> version != live && !history.isRevoked(version) && !history.isPruned(version))
        .findFirst();
  }
}
