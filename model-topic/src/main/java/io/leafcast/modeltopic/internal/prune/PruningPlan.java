package io.leafcast.modeltopic.internal.prune;

import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a pruning frees, and what it keeps although no event from its time on needs it.
 *
 * @param unneeded newest first, so that a version is pruned before its parent; it includes versions
 *     that are pruned already, since an interrupted pruning may have left their chunks
 * @param forRollback the versions that the next rollback, with or without the trees, goes back to
 * @param forLabels the versions that scored events which still wait for their labels
 */
public record PruningPlan(
    List<Integer> unneeded, List<Integer> forRollback, List<Integer> forLabels) {
  /** {@code waitingSince} is the time of the oldest event that waits for its label. */
  public static PruningPlan of(ReleaseHistory history, long before, long waitingSince) {
    long now = System.currentTimeMillis();
    long time = Math.min(before, now);
    BitSet needed = neededFrom(history, time);
    BitSet forLabels = neededFrom(history, Math.min(time, waitingSince));
    forLabels.andNot(needed);
    var forRollback = new BitSet();
    if (!history.releases().isEmpty()) {
      Stream.of(false, true)
          .flatMap(otherTrees -> history.previouslyLive(now, otherTrees).stream())
          .forEach(version -> add(history, version, forRollback));
    }
    forRollback.andNot(needed);
    needed.or(forLabels);
    needed.or(forRollback);
    return new PruningPlan(
        IntStream.iterate(history.versions().size(), version -> version > 0, version -> version - 1)
            .filter(version -> !needed.get(version))
            .boxed()
            .toList(),
        forRollback.stream().boxed().toList(),
        forLabels.stream().filter(version -> !history.isPruned(version)).boxed().toList());
  }

  private static BitSet neededFrom(ReleaseHistory history, long time) {
    var needed = new BitSet();
    var schedule = new ReleaseSchedule(history);
    if (!schedule.isEmpty()) {
      for (ReleaseSchedule.Span span :
          schedule.spans().subList(schedule.indexAt(time), schedule.spans().size())) {
        IntStream.of(span.version(), span.canary(), span.shadow())
            .forEach(version -> add(history, version, needed));
      }
    }
    history.versions().stream()
        .filter(stored -> stored.time() >= time)
        .forEach(stored -> add(history, stored.version().number(), needed));
    return needed;
  }

  private static void add(ReleaseHistory history, int version, BitSet needed) {
    if (version != 0) {
      needed.set(version);
      needed.set(history.treesOf(version));
    }
  }
}
