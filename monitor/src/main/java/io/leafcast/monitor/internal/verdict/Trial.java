package io.leafcast.monitor.internal.verdict;

import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToIntFunction;

/**
 * A canary or a shadow beside the live version.
 *
 * @param releases the unbroken run of releases in which the two have had these roles, the oldest
 *     first
 */
public record Trial(
    int live, int challenger, boolean isShadow, List<ReleaseHistory.Released> releases) {
  /** Returns the trials that are running at a time, the canary before the shadow. */
  public static List<Trial> running(ReleaseHistory history, long time) {
    if (history.releases().isEmpty()) {
      return List.of();
    }
    Entry.Release current = history.inEffect(time);
    var trials = new ArrayList<Trial>();
    for (boolean isShadow : List.of(false, true)) {
      ToIntFunction<Entry.Release> role = isShadow ? Entry.Release::shadow : Entry.Release::canary;
      var run = new ArrayDeque<ReleaseHistory.Released>();
      for (ReleaseHistory.Released released : history.applying()) {
        Entry.Release release = released.release();
        if (release.number() > current.number()) {
          break;
        }
        if (release.live() == current.live()
            && role.applyAsInt(release) == role.applyAsInt(current)) {
          run.add(released);
        } else {
          run.clear();
        }
      }
      if (role.applyAsInt(current) != 0) {
        trials.add(new Trial(current.live(), role.applyAsInt(current), isShadow, List.copyOf(run)));
      }
    }
    return trials;
  }

  public long start() {
    return releases.get(0).effectiveAt();
  }

  /** The release that is in effect. */
  public Entry.Release current() {
    return releases.get(releases.size() - 1).release();
  }

  public String role() {
    return isShadow ? "shadow" : "canary";
  }
}
