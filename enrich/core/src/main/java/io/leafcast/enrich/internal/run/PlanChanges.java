package io.leafcast.enrich.internal.run;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import java.security.SecureRandom;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Adapts the plan in the status topic to what the events and the other stages turn out to be. */
final class PlanChanges {
  private static final Logger LOG = LoggerFactory.getLogger(PlanChanges.class);

  private final EnrichJob job;
  private final StatusTopic status;
  private final Offsets events;
  private final UnaryOperator<HistoryPlan> checked;
  private final StatedFlags flags;
  private final SecureRandom random = new SecureRandom();

  /** {@code checked} refuses a plan that the topics cannot carry. */
  PlanChanges(
      EnrichJob job, StatusTopic status, Offsets events, UnaryOperator<HistoryPlan> checked) {
    this.job = job;
    this.status = status;
    this.events = events;
    this.checked = checked;
    flags = new StatedFlags(job);
  }

  /**
   * Shuffles a group whose events have turned out not to be partitioned by its key. It is built
   * again if all its events are retained, and otherwise its state moves.
   */
  void misplaced(long id) {
    if (change(
        plan ->
            with(
                plan,
                plan.origin(),
                group ->
                    group.id() != id || group.isShuffled()
                        ? group
                        : isRetained(group)
                            ? group.shuffled().rebuilt(random.nextLong())
                            : group.shuffled()))) {
      LOG.info("The events are not all partitioned by their history key, so they are shuffled");
    }
  }

  /**
   * Takes up partitions that were added to the events. A key may now lie in any, so every group is
   * shuffled.
   */
  void fitPartitions() {
    int partitions = events.latest().size();
    boolean isChanged =
        change(
            plan -> {
              if (plan.partitions() >= partitions) {
                return plan;
              }
              if (plan.isAttached()) {
                throw new LeafcastException(
                    "%s has %d partitions, and the history inside your application was begun on %d; reset the application and delete %s, or run leafcast enrich in its place"
                        .formatted(
                            job.topics().events(),
                            partitions,
                            plan.partitions(),
                            job.topics().enrichedStatus()));
              }
              return with(plan, plan.origin().with(partitions), FeatureGroup::shuffled);
            });
    if (isChanged) {
      LOG.info(
          "{} now has {} partitions, so the history goes on with a shuffle",
          job.topics().events(),
          partitions);
    }
  }

  /**
   * Labels that were read under other settings may have missed their events, so such groups are
   * built again where they can be.
   */
  HistoryPlan takeUpFlags(HistoryPlan plan, SettingValues stored) {
    SettingValues stated = flags.addTo(SettingValues.of(plan.stated()), stored, plan.needsLabels());
    if (stated.byWord().equals(plan.stated())) {
      return plan;
    }
    change(
        last -> {
          if (!last.stated().equals(plan.stated())) {
            return last;
          }
          HistoryPlan next =
              with(
                  last,
                  last.origin(),
                  group ->
                      group.needsLabels() && group.exampleStart().isEmpty() && isRetained(group)
                          ? group.rebuilt(random.nextLong())
                          : group);
          return new HistoryPlan(
              next.epoch(),
              next.origin(),
              next.shards(),
              next.groups(),
              next.filling(),
              stated.byWord());
        });
    LOG.info("The other stages have the flags {}, so the history goes by those too", stated);
    return requireNonNull(status.state().plan());
  }

  /**
   * Offers what a function makes of this application's plan until that is taken, and returns
   * whether it differed.
   */
  private boolean change(UnaryOperator<HistoryPlan> change) {
    for (HistoryPlan last = status.catchUp().plan();
        last != null && isOwn(last);
        last = status.catchUp().plan()) {
      HistoryPlan next = change.apply(last);
      if (next.origin().equals(last.origin())
          && next.groups().equals(last.groups())
          && next.stated().equals(last.stated())) {
        return false;
      }
      if (status.offer(checked.apply(next))) {
        return true;
      }
    }
    return false;
  }

  boolean isOwn(HistoryPlan plan) {
    return plan.origin().applicationId().equals(job.applicationId())
        && plan.origin().eventsTopicId().equals(events.topicId());
  }

  /** The plan that follows another, with each group changed. One that was filling still is. */
  private HistoryPlan with(
      HistoryPlan last, HistoryPlan.Origin origin, UnaryOperator<FeatureGroup> change) {
    List<FeatureGroup> groups = last.groups().stream().map(change).toList();
    return following(last, origin, groups)
        .withFilling(
            IntStream.range(0, groups.size())
                .filter(place -> last.filling().contains(last.groups().get(place).id()))
                .mapToObj(place -> groups.get(place).id())
                .toList());
  }

  private boolean isRetained(FeatureGroup group) {
    return events.earliest().entrySet().stream()
        .allMatch(first -> first.getValue() <= group.start(first.getKey().partition()));
  }

  HistoryPlan following(
      @Nullable HistoryPlan last, HistoryPlan.Origin origin, List<FeatureGroup> groups) {
    HistoryPlan any = status.state().plan();
    int shards =
        last != null && last.wasShuffled()
            ? last.shards()
            : groups.stream().anyMatch(FeatureGroup::isShuffled) ? origin.firstOffsets().size() : 0;
    return new HistoryPlan(
        Math.max(System.currentTimeMillis(), any == null ? 0 : any.epoch() + 1),
        origin,
        shards,
        groups,
        Set.of(),
        last == null ? Map.of() : last.stated());
  }
}
