package io.leafcast.modeltopic.internal.prune;

import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import java.util.HashSet;
import java.util.List;
import java.util.stream.IntStream;

/** Chooses the versions that no event from a time on can need. */
public final class Pruning {
  private Pruning() {}

  /** Returns the unneeded versions, newest first, so that a version is pruned before its parent. */
  public static List<Integer> unneeded(ReleaseHistory history, long time) {
    var needed = new HashSet<Integer>();
    var schedule = new ReleaseSchedule(history);
    if (!schedule.isEmpty()) {
      for (ReleaseSchedule.Span span :
          schedule.spans().subList(schedule.indexAt(time), schedule.spans().size())) {
        needed.addAll(List.of(span.version(), span.canary(), span.shadow()));
      }
    }
    history.versions().stream()
        .filter(stored -> stored.time() >= time)
        .forEach(stored -> needed.add(stored.version().number()));
    for (int version = history.versions().size(); version > 0; version--) {
      if (needed.contains(version)) {
        needed.add(history.stored(version).version().parent());
      }
    }
    return IntStream.iterate(
            history.versions().size(), version -> version > 0, version -> version - 1)
        .filter(version -> !needed.contains(version))
        .boxed()
        .toList();
  }
}
