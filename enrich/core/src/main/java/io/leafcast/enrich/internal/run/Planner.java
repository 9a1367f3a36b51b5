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
  private @Nullable WantedFeatures wanted;
  private String lastRefusal = "";

  public Planner(EnrichJob job) {
    this.job = job;
    cluster = job.cluster();
    setup = TopicSetup.prepare(cluster, job.topics());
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
    return replan(job.histories());
  }

  /**
   * Keeps a running enricher's plan up to date with the model topic, and has events wait for a new
   * group once it has caught up. Call it again and again.
   */
  void follow() {
    try {
      HistoryPlan last = status.catchUp().plan();
      if (last != null
          && last.origin().applicationId().equals(job.applicationId())
          && (wanted == null || wanted.isStale(publisher) || !last.filling().isEmpty())
          && last.origin().eventsTopicId().equals(events.topicId())) {
        replan(List.of());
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
      var begun = new EnrichStatus(new HistoryPlan(0, origin, 0, false, List.of()), now.progress());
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
    return Optional.ofNullable(last).map(this::checked).isPresent();
  }

  /** Changes a group whose events have turned out not to be partitioned by its key. */
  public void misplaced(long id) {
    for (HistoryPlan last = status.catchUp().plan(); last != null; last = status.catchUp().plan()) {
      FeatureGroup group =
          last.groups().stream()
              .filter(each -> each.id() == id && each.mode() == FeatureGroup.Mode.LOCAL)
              .findAny()
              .orElse(null);
      if (group == null) {
        return;
      }
      boolean isRetained =
          events.earliest().entrySet().stream()
              .allMatch(first -> first.getValue() <= group.start(first.getKey().partition()));
      HistoryPlan before = last;
      var groups = new ArrayList<>(last.groups());
      groups.set(
          groups.indexOf(group),
          isRetained
              ? new FeatureGroup(
                  random.nextLong(), group.history(), FeatureGroup.Mode.SHUFFLED, group.start())
              : new FeatureGroup(
                  id, group.history(), FeatureGroup.Mode.LOCAL_STRICT, group.start()));
      List<Long> filling =
          IntStream.range(0, groups.size())
              .filter(place -> before.filling().contains(before.groups().get(place).id()))
              .mapToObj(place -> groups.get(place).id())
              .toList();
      if (status.offer(checked(following(last, last.origin(), groups).withFilling(filling)))) {
        String key = group.history().keys().get(0).get(0);
        if (isRetained) {
          LOG.info("The events are not all partitioned by {}, so they are shuffled", key);
        } else {
          LOG.warn(
              "An event is not partitioned by {}, as all before it were. Such events become dead"
                  + " letters. To shuffle them instead, start anew with another --application-id.",
              key);
        }
      }
    }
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
    if (goesOn) {
      IntStream.range(0, first.size())
          .forEach(partition -> first.set(partition, now.done(partition)));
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
    var start = new ArrayList<>(start(events, from));
    IntStream.range(0, start.size())
        .forEach(
            partition -> start.set(partition, Math.min(start.get(partition), now.done(partition))));
    boolean isLocal =
        history.labels() == null
            && !job.applicationId().isEmpty()
            && (start.size() == 1
                || (!isShuffling
                    && history.keys().size() == 1
                    && history.keys().get(0).size() == 1));
    if (history.labels() != null) {
      job.deployment().prepare();
      try (var examples = new Offsets(cluster, job.topics().examples())) {
        start.addAll(start(examples, from));
      }
    }
    return new FeatureGroup(
        random.nextLong(),
        history,
        isLocal ? FeatureGroup.Mode.LOCAL : FeatureGroup.Mode.SHUFFLED,
        start);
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
    int labelPartitions =
        last != null && last.labelPartitions() > 0
            ? last.labelPartitions()
            : groups.stream().anyMatch(FeatureGroup::needsLabels)
                ? job.deployment().prepare().partitions()
                : 0;
    return new HistoryPlan(
        Math.max(System.currentTimeMillis(), any == null ? 0 : any.epoch() + 1),
        origin,
        labelPartitions,
        (last != null && last.wasShuffled()) || groups.stream().anyMatch(FeatureGroup::isShuffled),
        groups);
  }

  private HistoryPlan checked(HistoryPlan plan) {
    PlanFit.require(plan, job.deployment(), setup.events(), enriched);
    return plan;
  }
}
