package io.leafcast.enrich.internal.routing;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import java.util.function.IntToLongFunction;
import java.util.function.LongFunction;

/**
 * What the operators of one instance share.
 *
 * @param plans gives the latest plan, and waits if that is older than the epoch that is asked for
 * @param done by partition, an offset below which every event is known to be written already, as by
 *     the other engine or before a restore
 * @param cacheBytes the heap for the keys of all groups in one operator
 */
public record OperatorContext(
    LongFunction<HistoryPlan> plans, IntToLongFunction done, EnrichCounts counts, long cacheBytes) {
  /** Gives the caches of all shards together a quarter of the heap. */
  public static OperatorContext of(
      LongFunction<HistoryPlan> plans, IntToLongFunction done, EnrichCounts counts) {
    long cacheBytes = Runtime.getRuntime().maxMemory() / 4 / plans.apply(0).partitions();
    return new OperatorContext(plans, done, counts, cacheBytes);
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

  long cacheBytesOfAGroup() {
    return cacheBytes / Math.max(1, plan().groups().size());
  }

  long firstUnwritten(int partition) {
    return Math.max(done.applyAsLong(partition), plan().origin().firstOffsets().get(partition));
  }
}
