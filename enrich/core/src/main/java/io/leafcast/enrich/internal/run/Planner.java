package io.leafcast.enrich.internal.run;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.status.EnrichStatus;
import io.leafcast.enrich.internal.status.HistoryCheck;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.kafka.internal.topics.TopicMetadata;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.internal.file.HistoryCodec;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.publish.Publisher;
import io.leafcast.modeltopic.internal.publish.ReleasedHistories;
import io.leafcast.schemas.internal.wire.EventDecoder;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Prepares the topics, and brings the plan in the status topic up to what is wanted. */
public final class Planner implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Planner.class);

  private final EnrichJob job;
  private final Cluster cluster;
  private final TopicSetup setup;
  private final TopicMetadata enriched;
  private final StatusTopic status;
  private final Offsets events;
  private final SecureRandom random = new SecureRandom();

  public Planner(EnrichJob job) {
    this.job = job;
    cluster = job.cluster();
    setup = TopicSetup.prepare(cluster, job.topics());
    enriched = setup.prepareEnriched(cluster, job.topics());
    status = new StatusTopic(cluster, job.topics());
    events = new Offsets(cluster, job.topics().events());
  }

  /**
   * The sizes of records: of the enriched ones, and of those that the engine passes between its
   * operators.
   */
  public TopicLimits limits() {
    int largest = Math.min(2 * EventDecoder.LARGEST_EVENT, enriched.largestRecord());
    return new TopicLimits(setup.events().isBrokerStamped(), largest + (4 << 20), largest);
  }

  /**
   * Returns a plan for the job's histories and for those of the released versions. A group that any
   * of them or a rollback needs is kept with its state, and what is left over becomes new groups.
   */
  public HistoryPlan plan() {
    var wanted = new ArrayList<>(job.histories());
    List<HistoryDefinition> earlier;
    try (var publisher = new Publisher(cluster, job.topics())) {
      wanted.addAll(new ReleasedHistories(publisher).inUse());
      earlier = new ReleasedHistories(publisher).ofARollback();
    }
    Set<Long> needed =
        Stream.concat(wanted.stream(), earlier.stream())
            .flatMap(history -> LongStream.of(HistoryCodec.ids(history)).boxed())
            .collect(Collectors.toSet());
    while (true) {
      EnrichStatus now = status.catchUp();
      HistoryPlan last = continued(now.plan());
      HistoryPlan.Origin origin = last == null ? origin(now, job.from()) : last.origin();
      var groups = new ArrayList<>(last == null ? List.of() : last.groups());
      groups.removeIf(
          group -> LongStream.of(HistoryCodec.ids(group.history())).noneMatch(needed::contains));
      for (HistoryDefinition history : wanted) {
        HistoryDefinition rest = HistoryPlan.uncovered(history, groups);
        if (rest != null) {
          groups.add(
              group(
                  rest,
                  new EnrichStatus(new HistoryPlan(0, origin, 0, false, groups), now.progress()),
                  job.from()));
        }
      }
      if (last != null && groups.equals(last.groups())) {
        return checked(last);
      }
      HistoryPlan next = checked(following(last, origin, groups));
      if (status.offer(next)) {
        return next;
      }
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
      var groups = new ArrayList<>(last.groups());
      groups.set(
          groups.indexOf(group),
          isRetained
              ? new FeatureGroup(
                  random.nextLong(), group.history(), FeatureGroup.Mode.SHUFFLED, group.start())
              : new FeatureGroup(
                  id, group.history(), FeatureGroup.Mode.LOCAL_STRICT, group.start()));
      if (status.offer(checked(following(last, last.origin(), groups)))) {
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
    try (events) {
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
      if (!last.isAttached()
          && new HistoryCheck(cluster, job.topics()).isRunning(origin.applicationId())) {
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
  private FeatureGroup group(HistoryDefinition history, EnrichStatus now, @Nullable Instant from) {
    var start = new ArrayList<>(start(events, from));
    IntStream.range(0, start.size())
        .forEach(
            partition -> start.set(partition, Math.min(start.get(partition), now.done(partition))));
    boolean isLocal =
        history.labels() == null
            && !job.applicationId().isEmpty()
            && (start.size() == 1
                || (history.keys().size() == 1 && history.keys().get(0).size() == 1));
    if (history.labels() != null) {
      examples();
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
            : groups.stream().anyMatch(FeatureGroup::needsLabels) ? examples().partitions() : 0;
    return new HistoryPlan(
        Math.max(System.currentTimeMillis(), any == null ? 0 : any.epoch() + 1),
        origin,
        labelPartitions,
        (last != null && last.wasShuffled()) || groups.stream().anyMatch(FeatureGroup::isShuffled),
        groups);
  }

  private HistoryPlan checked(HistoryPlan plan) {
    Topics topics = job.topics();
    requirePartitions(topics.events(), setup.events(), plan.partitions());
    if (!plan.isAttached() && enriched.partitions() < plan.partitions()) {
      throw new LeafcastException(
          "%1$s needs as many partitions as its events; add them with: kafka-topics.sh --alter --topic %1$s --partitions %2$d"
              .formatted(topics.enriched(), plan.partitions()));
    }
    if (plan.groups().stream().anyMatch(FeatureGroup::isShuffled)) {
      requireBrokerTime(topics.events(), setup.events());
    }
    if (plan.labelPartitions() > 0) {
      TopicMetadata examples = examples();
      requireBrokerTime(job.topics().examples(), examples);
      requirePartitions(job.topics().examples(), examples, plan.labelPartitions());
      if (plan.labelPartitions() > plan.partitions()) {
        throw new LeafcastException(
            job.topics().examples()
                + " has more partitions than the events; make it anew with one");
      }
    }
    return plan;
  }

  private TopicMetadata examples() {
    return job.deployment().prepare();
  }

  private static void requirePartitions(String topic, TopicMetadata found, int planned) {
    if (found.partitions() != planned) {
      throw new LeafcastException(
          "%s has %d partitions, and its history was begun on %d; start anew with another --application-id, which rebuilds the history from the retained events"
              .formatted(topic, found.partitions(), planned));
    }
  }

  private static void requireBrokerTime(String topic, TopicMetadata found) {
    if (!found.isBrokerStamped()) {
      throw new LeafcastException(
          "history orders records by the brokers' timestamps, and %1$s is not known to have them; mend it with: kafka-configs.sh --alter --topic %1$s --add-config message.timestamp.type=LogAppendTime"
              .formatted(topic));
    }
  }
}
