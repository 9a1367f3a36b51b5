package io.leafcast.enrich.internal.routing;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.state.GroupState;
import io.leafcast.enrich.internal.state.LabelLog;
import io.leafcast.enrich.internal.state.StateSpace;
import java.util.NavigableMap;
import java.util.function.IntToLongFunction;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What the operators of one instance share.
 *
 * @param plans gives the latest plan, and waits if that is older than the epoch that is asked for
 * @param done by partition, an offset below which every event is known to be written already, as by
 *     the other engine or before a restore
 * @param cacheBytes the heap for the keys of all groups in one operator
 * @param logs null in a user's Flink job, whose labels are one more source after the partitions
 */
public record OperatorContext(
    LongFunction<HistoryPlan> plans,
    IntToLongFunction done,
    EnrichCounts counts,
    long cacheBytes,
    @Nullable Logs logs) {
  private static final long USUAL_CACHE = 192 << 20;

  /** What the operators read beside their engine. */
  public interface Logs {
    LabelLog labels();

    /** The examples, for groups that an earlier release began. */
    LabelLog examples();

    /** Whether retention has removed any of a partition's events from one offset up to another. */
    boolean hasRemoved(int partition, long from, long to);

    /**
     * By the events' offsets from one on, the first {@link Enrichment} that was written for each,
     * committed or not.
     */
    NavigableMap<Long, byte[]> written(int partition, long from);
  }

  /**
   * Gives the caches of all shards together 192 MiB, but at most a quarter of the heap and at least
   * a 32nd.
   */
  public static OperatorContext of(
      LongFunction<HistoryPlan> plans,
      IntToLongFunction done,
      EnrichCounts counts,
      @Nullable Logs logs) {
    long heap = Runtime.getRuntime().maxMemory();
    HistoryPlan plan = plans.apply(0);
    long cacheBytes = Math.max(heap / 32, Math.min(heap / 4, USUAL_CACHE));
    return new OperatorContext(
        plans,
        done,
        counts,
        cacheBytes / (plan.wasShuffled() ? plan.shards() : plan.partitions()),
        logs);
  }

  /** The latest plan. Its groups may change while the operators run, but its shape stays. */
  public HistoryPlan plan() {
    return plans.apply(0);
  }

  /**
   * A message of an older plan may be for a group that is gone, but none of a newer one may be
   * lost.
   */
  HistoryPlan planFor(OperatorMessage message) {
    HistoryPlan plan = plans.apply(message.epoch());
    if (message.epoch() > plan.epoch()) {
      throw new PlanChangedException(null);
    }
    return plan;
  }

  /** Every holder of keys reads every label, so only the first counts them. */
  GroupState open(StateSpace space, FeatureGroup group, boolean isFirst) {
    boolean isCounting =
        isFirst
            && plan().groups().stream()
                .filter(FeatureGroup::needsLabels)
                .limit(1)
                .anyMatch(group::equals);
    return new GroupState(
        space,
        group.history(),
        () -> cacheBytes / Math.max(1, plan().groups().size()),
        logs == null || !group.needsLabels() ? null : logs.labels(),
        fate -> {
          if (isCounting) {
            counts.add(
                fate == GroupState.LabelFate.UNUSABLE
                    ? EnrichCounts.Count.UNUSABLE_LABELS
                    : EnrichCounts.Count.LABELS);
            if (fate == GroupState.LabelFate.LATE) {
              counts.add(EnrichCounts.Count.LATE);
            }
          }
        });
  }

  long firstUnwritten(int partition) {
    return Math.max(done.applyAsLong(partition), plan().origin().firstOffsets().get(partition));
  }
}
