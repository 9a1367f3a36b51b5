package io.leafcast.enrich.internal.run;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.status.EnrichStatus;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.kafka.internal.topics.TopicMetadata;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.schemas.internal.wire.EventDecoder;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Prepares the topics, and brings the plan in the status topic up to what is wanted. */
public final class Planner implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Planner.class);

  /** Events may wait for a group that is this few records behind. */
  private static final int NEARLY_FILLED = 500;

  private final EnrichJob job;
  private final Cluster cluster;
  private final TopicSetup setup;
  private final TopicMetadata enriched;
  private final StatusTopic status;
  private final Offsets events;
  private final Publisher publisher;
  private final SecureRandom random = new SecureRandom();
  private final StatedFlags flags;
  private @Nullable WantedFeatures wanted;
  private String lastRefusal = "";

  public Planner(EnrichJob job) {
    this.job = job;
    cluster = job.cluster();
    setup = TopicSetup.prepare(cluster, job.topics(), true);
    flags = new StatedFlags(job);
    enriched = setup.prepareEnriched(cluster, job.topics());
    status = new StatusTopic(cluster, job.topics());
    events = new Offsets(cluster, job.topics().events());
    publisher = new Publisher(job.deployment());
  }

  /**
   * The sizes of records: of the enriched ones, and of those that the engine passes between its
   * operators.
   */
  public TopicLimits limits() {
    int largest = Math.min(2 * EventDecoder.LARGEST_EVENT, enriched.largestRecord());
    return new TopicLimits(setup.events().isBrokerStamped(), largest + (4 << 20), largest);
  }

  /** Whether there is anything to go by: a model that was named, a release, or a request. */
  public boolean hasModels() {
    ReleaseHistory history = publisher.history();
    return !job.histories().isEmpty()
        || !history.releases().isEmpty()
        || history.prepared().findAny().isPresent();
  }

  /** Returns a plan for the job's histories and for those of the published versions. */
  public HistoryPlan plan() {
    publisher.history().settings().latest().requireAgreement(job.flags());
    fitPartitions();
    HistoryPlan plan = replan(job.histories());
    if (!plan.isAttached()) {
      PlanFit.retain(plan, job.deployment());
    }
    return takeUpFlags(plan);
  }

  /**
   * Keeps a running enricher's plan up to date with the model topic, and has events wait for a new
   * group once it has caught up. Call it again and again.
   */
  void follow() {
    try {
      HistoryPlan last = status.catchUp().plan();
      if (last != null && isOwn(last)) {
        HistoryPlan plan =
            wanted == null || wanted.isStale(publisher) || !last.filling().isEmpty()
                ? replan(List.of())
                : last;
        if (plan.reach() > last.reach() || (plan.needsLabels() && !last.needsLabels())) {
          PlanFit.retain(plan, job.deployment());
        }
        takeUpFlags(plan);
      }
    } catch (LeafcastException failure) {
      // The features that are served now must go on.
      warnOnce(failure);
    }
  }

  /**
   * A group that is still needed keeps its state, and what no group computes becomes a new one.
   * Events wait for the features of released versions and of {@code named}, and for no others.
   */
  private HistoryPlan replan(List<HistoryDefinition> named) {
    while (true) {
      EnrichStatus now = status.catchUp();
      HistoryPlan last = continued(now.plan());
      HistoryPlan.Origin origin = last == null ? origin(now, job.from()) : last.origin();
      var begun = new EnrichStatus(new HistoryPlan(0, origin, 0, List.of()), now.progress());
      if (wanted == null || wanted.isStale(publisher)) {
        wanted = WantedFeatures.read(job, publisher, begun.done());
      }
      HistoryPlan next;
      try {
        next = checked(next(last, begun, named, wanted.coming()));
      } catch (LeafcastException impossible) {
        next = checked(next(last, begun, named, wanted.inUse()));
        warnOnce(impossible);
      }
      if (last != null
          && next.groups().equals(last.groups())
          && next.filling().equals(last.filling())) {
        return last;
      }
      if (status.offer(next)) {
        return next;
      }
    }
  }

  private HistoryPlan next(
      @Nullable HistoryPlan last,
      EnrichStatus begun,
      List<HistoryDefinition> named,
      List<HistoryDefinition> published) {
    WantedFeatures features = requireNonNull(wanted);
    var groups = new ArrayList<>(last == null ? List.of() : last.groups());
    groups.removeIf(group -> !features.keeps(group));
    var filling = new HashSet<>(last == null || hasFilled(last) ? Set.of() : last.filling());
    for (HistoryDefinition history : Stream.concat(named.stream(), published.stream()).toList()) {
      HistoryDefinition rest = HistoryPlan.uncovered(history, groups);
      if (rest != null) {
        FeatureGroup group = group(rest, begun, last != null && last.wasShuffled());
        groups.add(group);
        if (last != null && !last.isAttached()) {
          filling.add(group.id());
        }
      }
    }
    return following(last, requireNonNull(begun.plan()).origin(), groups)
        .withFilling(
            groups.stream()
                .filter(group -> filling.contains(group.id()))
                .filter(group -> !WantedFeatures.computesAny(group, named))
                .filter(group -> !WantedFeatures.computesAny(group, features.inUse()))
                .map(FeatureGroup::id)
                .toList());
  }

  private boolean hasFilled(HistoryPlan plan) {
    EnrichStatus now = status.state();
    return now.hasCaughtUp()
        && IntStream.range(0, plan.partitions())
            .allMatch(partition -> now.done(partition) - now.filled(partition) <= NEARLY_FILLED);
  }

  private void warnOnce(LeafcastException failure) {
    if (!lastRefusal.equals(failure.getMessage())) {
      lastRefusal = String.valueOf(failure.getMessage());
      LOG.warn("New history features cannot be added: {}", lastRefusal);
    }
  }

  /**
   * Whether the plan in the topic still fits the topics. It fails if no plan of this application
   * could.
   */
  public boolean isCurrent() {
    HistoryPlan last = continued(status.catchUp().plan());
    return Optional.ofNullable(last)
        .filter(plan -> plan.partitions() == setup.events().partitions())
        .map(this::checked)
        .isPresent();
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
  private HistoryPlan takeUpFlags(HistoryPlan plan) {
    SettingValues stated =
        flags.addTo(
            SettingValues.of(plan.stated()),
            publisher.history().settings().latest(),
            plan.needsLabels());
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
      if (status.offer(checked(next))) {
        return true;
      }
    }
    return false;
  }

  private boolean isOwn(HistoryPlan plan) {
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

  @Override
  public void close() {
    try (events;
        publisher) {
      status.close();
    }
  }

  /** Returns the last plan if its state is this application's, and fails if another still runs. */
  private @Nullable HistoryPlan continued(@Nullable HistoryPlan last) {
    if (last == null) {
      return null;
    }
    HistoryPlan.Origin origin = last.origin();
    if (!origin.applicationId().equals(job.applicationId())) {
      if (!last.isAttached() && status.state().isRunning(cluster)) {
        throw new LeafcastException(
            "%s is writing %s already; stop it, or name another topic with --enriched-topic"
                .formatted(origin.applicationId(), job.topics().enriched()));
      }
      return null;
    }
    if (!origin.eventsTopic().equals(job.topics().events())) {
      throw new WrongCallException(
          "%s holds the history of %s; give other events an --application-id and an --enriched-topic of their own"
              .formatted(job.topics().enriched(), origin.eventsTopic()));
    }
    if (!origin.eventsTopicId().equals(events.topicId())) {
      LOG.warn("{} was deleted and made anew, so its history starts afresh", origin.eventsTopic());
      return null;
    }
    return last;
  }

  private HistoryPlan.Origin origin(EnrichStatus now, @Nullable Instant from) {
    HistoryPlan last = now.plan();
    boolean goesOn =
        last != null
            && !last.isAttached()
            && !job.applicationId().isEmpty()
            && last.origin().eventsTopicId().equals(events.topicId());
    var first = new ArrayList<>(start(events, from));
    for (int partition = 0; goesOn && partition < first.size(); partition++) {
      first.set(partition, now.done(partition));
      for (FeatureGroup group : requireNonNull(last).served()) {
        PlanFit.requireRebuild(
            job, group.history().reach(), partition, group.start(partition), now.done(partition));
      }
    }
    return new HistoryPlan.Origin(
        random.nextLong(),
        job.applicationId(),
        job.topics().events(),
        events.topicId(),
        List.copyOf(first));
  }

  /** A new group starts no later than the first event that is still to be written. */
  private FeatureGroup group(HistoryDefinition history, EnrichStatus now, boolean isShuffling) {
    Instant from = job.from();
    int partitions = requireNonNull(now.plan()).partitions();
    List<Long> first = start(events, from);
    List<Long> start =
        IntStream.range(0, partitions)
            .mapToObj(partition -> Math.min(first.get(partition), now.done(partition)))
            .toList();
    boolean isLocal =
        !job.applicationId().isEmpty()
            && (partitions == 1
                || (!isShuffling
                    && history.keys().size() == 1
                    && history.keys().get(0).size() == 1));
    return new FeatureGroup(random.nextLong(), history, !isLocal, start);
  }

  private List<Long> start(Offsets topic, @Nullable Instant from) {
    return (from == null ? topic.earliest() : topic.at(from))
        .entrySet().stream()
            .sorted(Comparator.comparingInt(offset -> offset.getKey().partition()))
            .map(offset -> job.applicationId().isEmpty() ? 0 : offset.getValue())
            .toList();
  }

  private HistoryPlan following(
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

  private HistoryPlan checked(HistoryPlan plan) {
    PlanFit.require(plan, job.deployment(), setup.events(), enriched);
    return plan;
  }
}
