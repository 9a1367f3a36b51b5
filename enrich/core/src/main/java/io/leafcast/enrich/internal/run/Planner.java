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
import io.leafcast.schemas.internal.wire.EventDecoder;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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
  private final PlanChanges changes;
  private @Nullable WantedFeatures wanted;
  private String lastRefusal = "";

  public Planner(EnrichJob job) {
    this.job = job;
    cluster = job.cluster();
    setup = TopicSetup.prepare(cluster, job.topics(), true);
    enriched = setup.prepareEnriched(cluster, job.topics());
    status = new StatusTopic(cluster, job.topics());
    events = new Offsets(cluster, job.topics().events());
    publisher = new Publisher(job.deployment());
    changes = new PlanChanges(job, status, events, this::checked);
  }

  /**
   * The sizes of records: of the enriched ones, and of those that the engine passes between its
   * operators.
   */
  public TopicLimits limits() {
    int largest = Math.min(2 * EventDecoder.LARGEST_EVENT, enriched.largestRecord());
    return new TopicLimits(setup.events().isBrokerStamped(), largest + (4 << 20), largest);
  }

  PlanChanges changes() {
    return changes;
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
    changes.fitPartitions();
    HistoryPlan plan = replan(job.histories());
    if (!plan.isAttached()) {
      PlanFit.retain(plan, job.deployment());
    }
    return changes.takeUpFlags(plan, publisher.history().settings().latest());
  }

  /**
   * Keeps a running enricher's plan up to date with the model topic, and has events wait for a new
   * group once it has caught up. Call it again and again.
   */
  void follow() {
    try {
      HistoryPlan last = status.catchUp().plan();
      if (last != null && changes.isOwn(last)) {
        HistoryPlan plan =
            wanted == null || wanted.isStale(publisher) || !last.filling().isEmpty()
                ? replan(List.of())
                : last;
        if (plan.reach() > last.reach() || (plan.needsLabels() && !last.needsLabels())) {
          PlanFit.retain(plan, job.deployment());
        }
        changes.takeUpFlags(plan, publisher.history().settings().latest());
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
    return changes
        .following(last, requireNonNull(begun.plan()).origin(), groups)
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
                || (!isShuffling && !HistoryPlan.needsShuffle(List.of(history), partitions)));
    return new FeatureGroup(random.nextLong(), history, !isLocal, start);
  }

  private List<Long> start(Offsets topic, @Nullable Instant from) {
    return (from == null ? topic.earliest() : topic.at(from))
        .entrySet().stream()
            .sorted(Comparator.comparingInt(offset -> offset.getKey().partition()))
            .map(offset -> job.applicationId().isEmpty() ? 0 : offset.getValue())
            .toList();
  }

  private HistoryPlan checked(HistoryPlan plan) {
    PlanFit.require(plan, job.deployment(), setup.events(), enriched);
    return plan;
  }
}
