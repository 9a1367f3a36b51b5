package io.leafcast.modeltopic.internal.entries;

import io.leafcast.WrongCallException;
import io.leafcast.modeltopic.internal.entries.Entry.Release;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The versions and releases of a model topic, built by applying its entries in log order, so that
 * every reader gets the same result. Whether a version or a release is accepted never depends on
 * chunks, which are the only records that may be deleted.
 */
public final class ReleaseHistory {
  /**
   * A version, with the offsets between which its chunks lie, and the version that has its trees.
   */
  public record Stored(
      Entry.Version version,
      long time,
      long firstOffset,
      long closingOffset,
      @Nullable Stored parent) {}

  /** A release, with the broker's timestamp. */
  public record Released(Release release, long time, long offset) {
    public long effectiveAt() {
      return time + release.leadMillis();
    }
  }

  private final List<Stored> versions = new ArrayList<>();
  private final List<Released> releases = new ArrayList<>();
  private final List<Released> applying = new ArrayList<>();
  private final List<Released> applyingManual = new ArrayList<>();
  private final BitSet pruned = new BitSet();
  private final BitSet revoked = new BitSet();
  private final Map<String, Long> openUploads = new HashMap<>();
  private final BitSet prepared = new BitSet();
  private SettingsSchedule settings = SettingsSchedule.NONE;
  private int newestFormat = EntryFormat.FORMAT;
  private boolean learnerPaused;
  private int resumedAfter;

  /** Applies the next entry, and returns false if it is rejected. */
  boolean add(Entry entry, long offset, long time) {
    if (entry instanceof Entry.Chunk chunk) {
      openUploads.putIfAbsent(chunk.upload(), offset);
      return true;
    }
    if (entry instanceof Entry.Version version && isNext(version)) {
      Long first = openUploads.remove(version.upload());
      return versions.add(
          new Stored(
              version,
              time,
              first == null ? offset : first,
              offset,
              version.parent() == 0 ? null : stored(version.parent())));
    }
    if (entry instanceof Release release && isNext(release)) {
      add(new Released(release, time, offset));
      return true;
    }
    if (entry instanceof Entry.Prune prune && has(prune.version()) && !isInUse(prune.version())) {
      pruned.set(prune.version());
      return true;
    }
    if (entry instanceof Entry.Pause pause) {
      learnerPaused = pause.paused();
      resumedAfter = pause.paused() ? resumedAfter : releases.size();
      return true;
    }
    if (entry instanceof Entry.Settings next && next.buildsOn() == settings.changes().size()) {
      return addSettings(next, time);
    }
    if (entry instanceof Entry.Prepare prepare && has(prepare.version())) {
      prepared.set(prepare.version());
      return true;
    }
    if (entry instanceof Entry.Newer newer) {
      newestFormat = Math.max(newestFormat, newer.format());
    }
    return false;
  }

  /** Version n is at index n − 1. */
  public List<Stored> versions() {
    return Collections.unmodifiableList(versions);
  }

  /** Release n is at index n − 1. */
  public List<Released> releases() {
    return Collections.unmodifiableList(releases);
  }

  public Stored stored(int version) {
    return versions.get(version - 1);
  }

  /**
   * Returns the release for events of that time. The first release also covers all earlier times.
   */
  public Release inEffect(long time) {
    return lastInEffect(applying, time);
  }

  /** Does the same as {@link #inEffect} among the manual releases, leaving out the learner's. */
  public Release lastManual(long time) {
    return lastInEffect(applyingManual, time);
  }

  public boolean has(int version) {
    return version >= 1 && version <= versions.size();
  }

  public boolean isPruned(int version) {
    return pruned.get(version);
  }

  public boolean isRevoked(int version) {
    return revoked.get(version);
  }

  /**
   * Returns the version that holds the trees of the given one, or 0 if there is no such version.
   */
  public int treesOf(int version) {
    if (!has(version)) {
      return 0;
    }
    int parent = stored(version).version().parent();
    return parent == 0 ? version : parent;
  }

  /** Whether two versions have their trees from one file, which may have been published twice. */
  public boolean haveSameTrees(int one, int other) {
    return has(one)
        && has(other)
        && stored(treesOf(one))
            .version()
            .sha256()
            .equals(stored(treesOf(other)).version().sha256());
  }

  public SettingsSchedule settings() {
    return settings;
  }

  /** The versions that wait for their history features, and have not been released since. */
  public IntStream prepared() {
    return prepared.stream().filter(version -> !isPruned(version));
  }

  public boolean isLearnerPaused() {
    return learnerPaused;
  }

  /** The count of releases when the learner was last told to resume. */
  public int resumedAfter() {
    return resumedAfter;
  }

  /**
   * Returns the latest version that was live before the one at that time, and is neither revoked
   * nor pruned.
   *
   * @param otherTrees whether to pass over the versions that have the same trees
   */
  public Optional<Integer> previouslyLive(long time, boolean otherTrees) {
    return previouslyLive(time, otherTrees ? this::haveSameTrees : Integer::equals);
  }

  /** The same, passing over each version that is {@code alike} the one at that time. */
  public Optional<Integer> previouslyLive(long time, BiPredicate<Integer, Integer> alike) {
    Deque<Integer> wereLive = liveVersions(time);
    int live = wereLive.getFirst();
    return wereLive.stream()
        .filter(version -> !isRevoked(version) && !isPruned(version))
        .filter(version -> !alike.test(version, live))
        .findFirst();
  }

  public int newestFormat() {
    return newestFormat;
  }

  /**
   * Returns the releases that take effect at some time. A release is cancelled if it is still
   * pending when a later one takes effect.
   */
  public List<Released> applying() {
    return Collections.unmodifiableList(applying);
  }

  /**
   * Returns the versions that were live up to a time, latest first, without those that were rolled
   * back.
   */
  public Deque<Integer> liveVersions(long time) {
    var stack = new ArrayDeque<Integer>();
    releases.stream().limit(1).forEach(first -> stack.push(first.release().live()));
    for (Released released : applying()) {
      int live = released.release().live();
      if (released.effectiveAt() <= time) {
        while (released.release().isRollback()
            && stack.contains(live)
            && stack.getFirst() != live) {
          stack.pop();
        }
        if (stack.getFirst() != live) {
          stack.push(live);
        }
      }
    }
    return stack;
  }

  /**
   * A version in use cannot be pruned. If a release and a pruning race, the one that is first in
   * the log wins.
   */
  private boolean isInUse(int version) {
    return releases.stream()
            .skip(Math.max(0, releases.size() - 1))
            .anyMatch(last -> last.release().versions().anyMatch(own -> own == version))
        || versions.stream()
            .anyMatch(
                child ->
                    child.version().parent() == version && !isPruned(child.version().number()));
  }

  private boolean isNext(Entry.Version version) {
    return version.number() == versions.size() + 1
        && (version.parent() == 0
            || (has(version.parent())
                && !isPruned(version.parent())
                && stored(version.parent()).parent() == null));
  }

  private boolean isNext(Release release) {
    return release.buildsOn() == releases.size()
        && release.leadMillis() >= Release.LEAST_LEAD_MILLIS
        && release.leadMillis() <= Release.LONGEST_LEAD_MILLIS
        && has(release.live())
        && release.canaryPercent() >= 0
        && release.canaryPercent() <= 100
        && release.versions().filter(this::has).noneMatch(this::isPruned)
        && IntStream.of(release.canary(), release.shadow(), release.revokes())
            .allMatch(version -> version == 0 || has(version));
  }

  private boolean addSettings(Entry.Settings next, long time) {
    try {
      settings = settings.then(time + Release.LEAST_LEAD_MILLIS, SettingValues.of(next.values()));
      return true;
    } catch (WrongCallException invalid) {
      return false;
    }
  }

  private void add(Released next) {
    releases.add(next);
    next.release().versions().forEach(prepared::clear);
    revoked.set(next.release().revokes());
    for (List<Released> earlier : List.of(applying, applyingManual)) {
      while (!earlier.isEmpty()
          && earlier.get(earlier.size() - 1).effectiveAt() >= next.effectiveAt()) {
        earlier.remove(earlier.size() - 1);
      }
    }
    applying.add(next);
    if (!next.release().action().equals(Release.LEARN)) {
      applyingManual.add(next);
    }
  }

  /** Searches from the end, where the time asked about nearly always is. */
  private Release lastInEffect(List<Released> among, long time) {
    for (int index = among.size() - 1; index >= 0; index--) {
      if (among.get(index).effectiveAt() <= time) {
        return among.get(index).release();
      }
    }
    return releases.get(0).release();
  }
}
