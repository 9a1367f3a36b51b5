package io.leafcast.modeltopic.internal.entries;

import io.leafcast.modeltopic.internal.entries.ReleaseHistory.Released;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory.Stored;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * The swap rule as a table: which release applies from which time on, and which version serves it.
 * Immutable, so that scoring threads read it with no lock.
 *
 * <p>A release takes effect after its lead time, which is at least 2 s. The first one also covers
 * all earlier events. For example:
 *
 * <pre>
 * release  stamped   action                 span starts  version
 * 1        09:00:00  publish 1              (always)     1
 * 2        10:00:00  publish 2              10:00:02     2
 * 3        10:30:00  publish 3, for 12:00   (cancelled)
 * 4        11:00:00  roll back              11:00:02     1
 * </pre>
 *
 * <p>An event stamped 10:45 gets version 2, however late it is scored. Release 3 has no span, since
 * release 4 took effect while it was pending. If the rollback had revoked version 2, the span of
 * release 2 would be served by version 1.
 */
public final class ReleaseSchedule {
  /**
   * A range of event time in which one release is in effect.
   *
   * @param version the release's own, or the one that took its place when it was revoked
   */
  public record Span(
      long from,
      int release,
      int version,
      boolean revoked,
      int canary,
      double canaryPercent,
      boolean canaryRevoked,
      int shadow) {}

  private final long[] starts;
  private final List<Span> spans = new ArrayList<>();
  private final List<Stored> versions;
  private final BitSet pruned = new BitSet();
  private final SettingsSchedule settings;

  public ReleaseSchedule(ReleaseHistory history) {
    versions = List.copyOf(history.versions());
    settings = history.settings();
    IntStream.rangeClosed(1, versions.size()).filter(history::isPruned).forEach(pruned::set);
    List<Released> releases = history.releases();
    int[][] serving = serving(releases);
    BiConsumer<Long, Released> add =
        (from, released) -> {
          Entry.Release release = released.release();
          int[] own = serving[release.buildsOn()];
          spans.add(
              new Span(
                  from,
                  release.number(),
                  own[0],
                  own[0] != release.live(),
                  own[1],
                  release.canaryPercent(),
                  own[1] != release.canary(),
                  own[2] == release.shadow() ? own[2] : 0));
        };
    if (!releases.isEmpty()) {
      add.accept(Long.MIN_VALUE, releases.get(0));
    }
    history.applying().stream()
        .filter(released -> released.release().number() > 1)
        .forEach(released -> add.accept(released.effectiveAt(), released));
    starts = spans.stream().mapToLong(Span::from).toArray();
  }

  public boolean isEmpty() {
    return spans.isEmpty();
  }

  /** The span of an event time. There is one for every time, once there is a release. */
  public Span at(long time) {
    return spans.get(indexAt(time));
  }

  public int indexAt(long time) {
    int last = starts.length - 1;
    if (time >= starts[last]) {
      return last;
    }
    int found = Arrays.binarySearch(starts, time);
    return found >= 0 ? found : -found - 2;
  }

  /** It is empty for a release that is unknown or was cancelled. */
  public Optional<Span> ofRelease(int release) {
    int index = spans.size() - 1;
    while (index >= 0 && spans.get(index).release() > release) {
      index--;
    }
    return index >= 0 && spans.get(index).release() == release
        ? Optional.of(spans.get(index))
        : Optional.empty();
  }

  public List<Span> spans() {
    return spans;
  }

  public SettingsSchedule settings() {
    return settings;
  }

  /** The versions with trees of their own that score events between two times, in any role. */
  public IntStream treesBetween(long from, long until) {
    return isEmpty()
        ? IntStream.empty()
        : spans.subList(indexAt(from), indexAt(Math.max(from, until)) + 1).stream()
            .flatMapToInt(span -> IntStream.of(span.version(), span.canary(), span.shadow()))
            .filter(version -> version != 0)
            .map(
                version ->
                    stored(version).parent() == null ? version : stored(version).version().parent())
            .distinct();
  }

  public int versionCount() {
    return versions.size();
  }

  public Stored stored(int version) {
    return versions.get(version - 1);
  }

  public boolean isPruned(int version) {
    return pruned.get(version);
  }

  /**
   * Returns the live, canary and shadow version that serve each release. A revoked version is
   * replaced by the live version of the first later release that revokes it.
   */
  private static int[][] serving(List<Released> releases) {
    var serving = new int[releases.size()][];
    var replacements = new HashMap<Integer, Integer>();
    for (int index = serving.length - 1; index >= 0; index--) {
      Entry.Release release = releases.get(index).release();
      serving[index] =
          release.versions().map(version -> replacements.getOrDefault(version, version)).toArray();
      if (release.revokes() != 0) {
        replacements.put(release.revokes(), serving[index][0]);
      }
    }
    return serving;
  }
}
