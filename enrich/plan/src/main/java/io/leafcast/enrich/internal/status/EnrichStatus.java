package io.leafcast.enrich.internal.status;

import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.plan.Progress;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.leases.Lease;
import io.leafcast.model.internal.file.HistoryCodec;
import io.leafcast.model.internal.history.HistoryFeature;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.jspecify.annotations.Nullable;

/**
 * What the status topic said at one moment.
 *
 * @param plan null if no enricher has run yet
 * @param progress by partition of the events, which may be an earlier topic of that name
 */
public record EnrichStatus(@Nullable HistoryPlan plan, Map<Integer, Progress> progress) {
  public static final EnrichStatus NONE = new EnrichStatus(null, Map.of());

  /** The offset below which a partition's events are all written. */
  public long done(int partition) {
    return plan == null || partition >= plan.partitions()
        ? 0
        : Math.max(
            plan.origin().firstOffsets().get(partition),
            of(partition).map(Progress::done).orElse(0L));
  }

  /**
   * The offset to which every group of the plan has read a partition; 0 while that is not known.
   */
  public long filled(int partition) {
    return of(partition)
        .filter(own -> own.epoch() == requireNonNull(plan).epoch())
        .map(Progress::filled)
        .orElse(0L);
  }

  /** Whether an enricher has committed anything for a partition of these events. */
  public boolean hasBegun(int partition) {
    return of(partition).isPresent();
  }

  /** Whether the plan's application has a member. One that this user may not see is taken to. */
  public boolean isRunning(Cluster cluster) {
    try (Admin admin = cluster.admin()) {
      return plan != null
          && Lease.holder(admin, plan.origin().applicationId()) != Lease.Holder.NOBODY;
    } catch (AuthorizationException hidden) {
      return true;
    }
  }

  public Map<TopicPartition, Long> done() {
    var done = new HashMap<TopicPartition, Long>();
    for (int partition = 0; plan != null && partition < plan.partitions(); partition++) {
      done.put(new TopicPartition(plan.origin().eventsTopic(), partition), done(partition));
    }
    return done;
  }

  /**
   * Whether every partition runs under the plan, and every group has read the events that were
   * written before it began.
   */
  public boolean hasCaughtUp() {
    return plan != null
        && IntStream.range(0, plan.partitions())
            .allMatch(
                partition ->
                    of(partition)
                        .filter(
                            own -> own.epoch() == requireNonNull(plan).epoch() && !own.isWarming())
                        .isPresent());
  }

  /** The event time that a group's history covers, in milliseconds. */
  public long span(FeatureGroup group) {
    return progress.values().stream()
        .mapToLong(own -> own.spans().getOrDefault(group.id(), 0L))
        .max()
        .orElse(0);
  }

  /**
   * The names of the features that are wanted, and whose history is still shorter than their window
   * and delay.
   */
  public List<String> cold(LongPredicate wanted) {
    return cold(wanted, 0);
  }

  /** Those that were cold so many milliseconds before the latest event. */
  public List<String> cold(LongPredicate wanted, long ago) {
    var names = new ArrayList<String>();
    for (FeatureGroup group : plan == null ? List.<FeatureGroup>of() : plan.groups()) {
      long[] ids = HistoryCodec.ids(group.history());
      for (int i = 0; i < ids.length; i++) {
        HistoryFeature feature = group.history().features().get(i);
        if (wanted.test(ids[i])
            && span(group) - ago
                < feature.window() + group.history().delay(feature) - feature.hop()) {
          names.add(feature.name());
        }
      }
    }
    return names;
  }

  private Optional<Progress> of(int partition) {
    return Optional.ofNullable(progress.get(partition))
        .filter(own -> plan != null && own.eventsTopicId().equals(plan.origin().eventsTopicId()));
  }
}
