package io.leafcast.serve.internal.decision;

import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.follow.ModelSelection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Works out from which time the scorer goes by enriched events: from the first release with history
 * on, even after a rollback. That needs versions to be loaded, so it is done ahead of the requests,
 * by one thread.
 */
final class HistoryStart {
  /** More than the brokers' clocks can be behind this one. */
  private static final long LOOK_BACK = Spans.HOUR;

  private final ModelFollower models;
  private final Map<Integer, Boolean> hasHistory = new HashMap<>();
  private volatile @Nullable ReleaseSchedule known;
  private volatile long from = Long.MAX_VALUE;

  HistoryStart(ModelFollower models) {
    this.models = models;
  }

  /** Whether any event needs its enriched record, now or under a pending release. */
  boolean isComing() {
    return from < Long.MAX_VALUE;
  }

  boolean isNeededAt(long time) {
    return time >= from;
  }

  /** Whether {@link #isNeededAt} has taken the selection's release into account. */
  boolean covers(ModelSelection selection, long time) {
    ReleaseSchedule schedule = known;
    return isNeededAt(time)
        || (schedule != null && schedule.at(time).release() == selection.release());
  }

  /** Where enrich has never run, old versions need not be loaded. */
  @SuppressWarnings("ReferenceEquality") // A schedule stays one object until the topic changes.
  void update(boolean hasEnricher) throws InterruptedException {
    ReleaseSchedule schedule = models.schedule().orElseThrow();
    if (schedule == known) {
      return;
    }
    long recent = System.currentTimeMillis() - LOOK_BACK;
    long first =
        hasEnricher && anyHasHistory(schedule.treesBetween(Long.MIN_VALUE, recent))
            ? Long.MIN_VALUE
            : Long.MAX_VALUE;
    for (int index = schedule.indexAt(recent);
        first == Long.MAX_VALUE && index < schedule.spans().size();
        index++) {
      long start = schedule.spans().get(index).from();
      first = anyHasHistory(schedule.treesBetween(start, start)) ? start : first;
    }
    from = first;
    known = schedule;
  }

  private boolean anyHasHistory(IntStream versions) throws InterruptedException {
    for (int version : versions.boxed().sorted(Comparator.reverseOrder()).toList()) {
      if (!hasHistory.containsKey(version)) {
        CompiledModel model = models.version(version);
        hasHistory.put(version, model != null && model.definition().features().history() != null);
      }
      if (hasHistory.getOrDefault(version, false)) {
        return true;
      }
    }
    return false;
  }
}
