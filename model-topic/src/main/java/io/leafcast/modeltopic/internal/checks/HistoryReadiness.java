package io.leafcast.modeltopic.internal.checks;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.status.EnrichStatus;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.leases.Lease;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.LastRecord;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.HeaderNames;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.file.HistoryCodec;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;

/** Makes sure that the stream has a model's history features before that model is released. */
public final class HistoryReadiness {
  private static final int NAMES_SHOWN = 3;
  private static final String FILLING = "Filling in its history from the retained events (%d%%)";

  /** The time that enrich gets to take up a request, and after that to join its group. */
  private static final Duration TIME_TO_PLAN = Duration.ofSeconds(15);

  private static final Duration TIME_TO_START = Duration.ofSeconds(90);

  /** Enrich has caught up once it takes less than this for the events that have come meanwhile. */
  private static final Duration SHORT_LAG = Duration.ofSeconds(3);

  private final Cluster cluster;
  private final Topics topics;
  private final HistoryDefinition history;
  private EnrichStatus status;

  public HistoryReadiness(Cluster cluster, Topics topics, HistoryDefinition history) {
    this.cluster = cluster;
    this.topics = topics;
    this.history = history;
    status = StatusTopic.read(cluster, topics);
  }

  /**
   * Refuses a model whose training counted the rows that wait for a label otherwise than the stream
   * does.
   */
  public static void requireSameUnlabelled(ModelDefinition model, SettingValues stored) {
    HistoryDefinition history = model.features().history();
    String trained = model.provenance().parameters().getOrDefault("unlabelled", "negative");
    String served = Objects.requireNonNullElse(stored.get(PipelineSetting.UNLABELLED), "negative");
    if (history != null && history.labelTime() != null && !trained.equals(served)) {
      throw new LeafcastException(
          "the model's history was trained with --unlabelled %1$s, and the pipeline has %2$s, so its rates would differ; train with --unlabelled %2$s, run leafcast settings set --unlabelled %1$s, or pass --force"
              .formatted(trained, served));
    }
  }

  /** Refuses a retention of the events that would leave too few to rebuild the history from. */
  public static void requireKeptForWindows(Deployment deployment, Duration keep) {
    HistoryPlan plan = StatusTopic.read(deployment.cluster(), deployment.topics()).plan();
    if (plan != null && !plan.isAttached() && keep.toMillis() < plan.reach()) {
      throw new WrongCallException(
          "--keep is shorter than the history's longest window and delay, so it could not be rebuilt; keep %dd at least"
              .formatted(plan.retention().toDays()));
    }
  }

  /** Whether enriched events get every feature now. */
  public boolean isServed() {
    return status.plan() != null && HistoryPlan.uncovered(history, status.plan().served()) == null;
  }

  /** Whether an enricher has ever run under the name. */
  public boolean hasEnricher() {
    return status.plan() != null;
  }

  /** Refuses a model whose features are not computed now. {@code cure} ends the message. */
  public void requireServed(String cure) {
    if (!isServed()) {
      HistoryPlan plan = status.plan();
      HistoryDefinition absent =
          HistoryPlan.uncovered(history, plan == null ? List.of() : plan.served());
      throw new LeafcastException(
          "the model has history features that nothing computes into %s: %s; %s"
              .formatted(topics.enriched(), quoted(requireNonNull(absent).names()), cure));
    }
  }

  /** Refuses where a part of the pipeline cannot follow the release by itself. */
  public void requireFollowers() {
    if (status.plan() != null && status.plan().isAttached()) {
      requireServed("give the model to the enricher in your application first");
    }
    String scorer = ApplicationIds.ofScorer(topics.name());
    try (Admin admin = cluster.admin();
        var enriched = new Offsets(cluster, topics.enriched())) {
      if (Lease.owner(admin, scorer)
              .filter(owner -> owner.startsWith(Lease.ON_A_CLUSTER))
              .isPresent()
          && enriched.committed(scorer).isEmpty()) {
        throw new LeafcastException(
            "the model has history features, and the job %s on a Flink cluster reads %s, which has none; submit it again with --enriched"
                .formatted(scorer, topics.events()));
      }
    } catch (AuthorizationException hidden) {
      // A user who only publishes need not see the scorer's group.
    }
  }

  /**
   * Refuses to bring a shuffle to a pipeline that answers requests, which could not wait for it.
   */
  public void requireQuickAnswers() {
    HistoryPlan plan = status.plan();
    if (isServed() || (plan != null && plan.wasShuffled())) {
      return;
    }
    try (var events = new Offsets(cluster, topics.events())) {
      int partitions = events.latest().size();
      Optional<ConsumerRecord<byte[], byte[]>> request =
          partitions == 1
              ? Optional.empty()
              : LastRecord.of(cluster, topics.events())
                  .filter(last -> HeaderNames.last(last.headers(), HeaderNames.REQUEST) != null);
      List<HistoryDefinition> all =
          Stream.concat(
                  Stream.of(history),
                  Stream.ofNullable(plan)
                      .flatMap(some -> some.groups().stream())
                      .map(FeatureGroup::history))
              .toList();
      if (request.isPresent()
          && (request.get().key() == null || HistoryPlan.needsShuffle(all, partitions))) {
        throw new LeafcastException(
            "requests are answered over HTTP, and the model's history would need a shuffle of the %d partitions of %s, which takes a second; publish it under a new --name, whose events get one partition, or give the servers a --timeout of 3s and pass --force"
                .formatted(partitions, topics.events()));
      }
    } catch (AuthorizationException hidden) {
      // A user who only publishes need not read the events.
    }
  }

  /** Waits until enrich has filled the features in from the retained events, and has caught up. */
  public void await(String cure, ProgressListener listener) {
    listener.progress(FILLING.formatted(0), 0);
    int shown = 0;
    try (var events = new Offsets(cluster, topics.events());
        var unread = new Backlog(cluster)) {
      Map<TopicPartition, Long> starts = events.earliest();
      Map<TopicPartition, Long> ends = events.latest();
      Instant endsRead = Instant.now();
      for (Instant aliveAt = endsRead; ; ) {
        TimeUnit.MILLISECONDS.sleep(200);
        status = StatusTopic.read(cluster, topics);
        HistoryPlan plan = status.plan();
        boolean isPlanned = plan != null && HistoryPlan.uncovered(history, plan.groups()) == null;
        if (isPlanned && status.isRunning(cluster)) {
          aliveAt = Instant.now();
          int done = percent(starts, ends) / 10 * 10;
          if (done > shown) {
            shown = done;
            listener.progress(FILLING.formatted(done), 0);
          }
        } else if (Instant.now().isAfter(aliveAt.plus(isPlanned ? TIME_TO_START : TIME_TO_PLAN))) {
          throw new LeafcastException(
              "the model has history features that nothing computes; start leafcast enrich or"
                  + " leafcast run, or see the log of the one that runs, and then "
                  + cure);
        }
        if (isServed()
            && status.hasCaughtUp()
            && unread.heads(status.done(), ends).findAny().isEmpty()) {
          if (Instant.now().isBefore(endsRead.plus(SHORT_LAG))) {
            return;
          }
          ends = events.latest();
          endsRead = Instant.now();
        }
      }
    } catch (InterruptedException interrupted) {
      throw new InterruptException(interrupted);
    }
  }

  /**
   * Refuses features whose windows are longer than the history so far. Those that began together
   * with the live version's are no colder than what is served now, and pass.
   */
  public void requireWarm(@Nullable HistoryDefinition live, String cure) {
    Set<Long> ofLive = ids(live);
    Set<Long> wanted = ids(history);
    for (FeatureGroup group : requireNonNull(status.plan()).groups()) {
      if (!Collections.disjoint(ids(group.history()), ofLive)) {
        wanted.removeAll(ids(group.history()));
      }
    }
    List<String> cold = status.plan().isAttached() ? List.of() : status.cold(wanted::contains);
    if (!cold.isEmpty()) {
      throw new LeafcastException(
          "the model would take the live version's place with cold features, whose windows and label delays are longer than the %s of history so far: %s; wait, or send earlier rows with leafcast send --warm-up, and then %s; or pass --allow-cold"
              .formatted(Spans.roughly(span(wanted)), quoted(cold), cure));
    }
  }

  /** Says what may keep the released model from scoring well. */
  public void warn(ProgressListener listener) {
    if (status.plan() == null) {
      listener.note("It has history features, so events wait for leafcast run or leafcast enrich");
    } else if (status.plan().isAttached()) {
      listener.warning(
          "its history is computed inside an application, so it is not known whether that is warm");
    } else {
      if (!status.isRunning(cluster)) {
        listener.warning("enrich is not running, so no event is scored until it is");
      }
      List<String> cold = status.cold(ids(history)::contains);
      if (!cold.isEmpty()) {
        listener.warning(
            "%d of its %d history features are not yet warm, since their windows are longer than the history so far: %s; if the topic lacks earlier rows, leafcast send --warm-up takes them"
                .formatted(cold.size(), history.features().size(), quoted(cold)));
      }
    }
  }

  private long span(Set<Long> features) {
    return requireNonNull(status.plan()).groups().stream()
        .filter(group -> !Collections.disjoint(ids(group.history()), features))
        .mapToLong(status::span)
        .min()
        .orElse(0);
  }

  private int percent(Map<TopicPartition, Long> starts, Map<TopicPartition, Long> ends) {
    long all = 0;
    long filled = 0;
    for (Map.Entry<TopicPartition, Long> end : ends.entrySet()) {
      long start = starts.getOrDefault(end.getKey(), 0L);
      all += end.getValue() - start;
      filled +=
          Math.max(0, Math.min(end.getValue(), status.filled(end.getKey().partition())) - start);
    }
    return (int) (100 * filled / Math.max(1, all));
  }

  private static Set<Long> ids(@Nullable HistoryDefinition features) {
    return Stream.ofNullable(features)
        .flatMap(some -> LongStream.of(HistoryCodec.ids(some)).boxed())
        .collect(Collectors.toCollection(HashSet::new));
  }

  private static String quoted(List<String> names) {
    return names.stream()
            .limit(NAMES_SHOWN)
            .map(name -> "\"" + UserText.printable(name, 200) + "\"")
            .collect(Collectors.joining(", "))
        + (names.size() > NAMES_SHOWN ? " and " + (names.size() - NAMES_SHOWN) + " more" : "");
  }
}
