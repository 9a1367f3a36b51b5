package io.leafcast.modeltopic.internal.entries;

import io.leafcast.modeltopic.internal.entries.ReleaseHistory.Released;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory.Stored;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.IntStream;

/**
 * The swap rule as a table: which release applies from which time on, and which version serves it.
 * Immutable, so that scoring threads read it with no lock.
 */
public final class ReleaseSchedule {
  /**
   * A stretch of event time.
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

  public ReleaseSchedule(ReleaseHistory history) {
    versions = List.copyOf(history.versions());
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

  public List<Span> spans() {
    return spans;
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
   * For each release its live, canary and shadow version; or that of the first later release that
   * revokes it.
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
