package io.leafcast.serve.internal.decision;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.records.RecordDecoder;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.follow.ModelSelection;
import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.event.IncomingEvent;
import io.leafcast.service.internal.run.BackgroundWork;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.ThreadLocalRandom;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;

/**
 * Answers requests, on any number of threads. It decides nothing that the stream does not decide
 * too: it appends an event, takes the broker's timestamp and any enriched record, and gives those
 * to the stream's own scorer.
 */
public final class ServeSession implements AutoCloseable {
  /** An event waits about half of this in a shuffle. */
  private static final Duration TIME_FOR_A_SHUFFLE = Duration.ofSeconds(2);

  private static final int MOST_EVENTS_IN_FLIGHT = 8000;
  private static final int MOST_BYTES_OF_A_REQUEST = 4 << 20;

  /** A record's framing and its mark. */
  private static final int ROOM_IN_A_BATCH = 256;

  private static final int SCORERS_KEPT = 16;

  private final Topics topics;
  private final Duration timeout;
  private final ServeMeters meters;
  private final ModelFollower models;
  private final TopicSetup setup;
  private final TopicLimits limits;
  private final BackgroundWork background = new BackgroundWork();
  private final RequestLog log;
  private final HistoryStart history;
  private final EnrichWatch enrich;
  private final ScorerFlags flags;
  private final RecordDecoder decoder;
  private final LabelCheck labels;
  private final Semaphore room = new Semaphore(MOST_EVENTS_IN_FLIGHT);
  private final Queue<RequestScorer> scorers = new ArrayBlockingQueue<>(SCORERS_KEPT);
  private volatile Layout layout = new Layout(0, false, null);

  /**
   * How the events lie.
   *
   * @param isPlaced whether each must go to the partition of its history key
   * @param obstacle why history cannot come in time
   */
  private record Layout(int partitions, boolean isPlaced, @Nullable String obstacle) {}

  /** What is live now, and how its events are read. */
  public record Live(ModelSelection selection, ModelDefinition model, EventLayout layout) {}

  /**
   * A version must be live and loaded. {@code looksForFlags} is for a server apart from the scorer.
   */
  public ServeSession(
      ScorerConfig config,
      Duration timeout,
      boolean looksForFlags,
      ModelFollower models,
      ServeMeters meters) {
    topics = config.topics();
    this.timeout = timeout;
    this.meters = meters;
    this.models = models;
    Cluster cluster = config.cluster();
    // A model with history may follow, and one partition spares it a shuffle.
    setup = TopicSetup.prepare(cluster, topics, true);
    TopicSetup.prepareLabels(cluster, topics);
    limits =
        new TopicLimits(setup.events().isBrokerStamped(), Integer.MAX_VALUE, Integer.MAX_VALUE);
    flags = new ScorerFlags(config, models, looksForFlags);
    history = new HistoryStart(models);
    decoder = new RecordDecoder(null, config.forRecords().cluster());
    labels = new LabelCheck(topics, decoder);
    log = new RequestLog(cluster, timeout, meters);
    try {
      enrich = new EnrichWatch(config.deployment(), history::isComing, log::offer, background);
    } catch (RuntimeException unusable) {
      log.close();
      throw unusable;
    }
    background.repeat("serve-flags", flags::look, Duration.ofSeconds(1), () -> {});
  }

  /** Keeps up with the releases and the topics. One thread calls it several times a second. */
  public void update() throws InterruptedException {
    background.throwAnyFailure();
    models.requireFollowing();
    HistoryPlan plan = enrich.plan();
    history.update(plan != null);
    try {
      layout = layoutOf(plan, log.partitions(topics.events()));
      log.partitions(topics.labels());
    } catch (RetriableException | AuthorizationException away) {
      // Only the labels may be out of this user's reach, and their route says so.
      if (away instanceof AuthorizationException && layout.partitions() == 0) {
        throw away;
      }
    }
  }

  /** What keeps it from answering until the user changes something. */
  public Optional<String> obstacle() {
    return Optional.ofNullable(layout.obstacle());
  }

  /** Whether events need enriching, now or under a pending release. */
  public boolean needsHistory() {
    return history.isComing();
  }

  /** Whether a request would get its score now. */
  public boolean isReady() {
    return models.isFresh()
        && layout.partitions() > 0
        && (!history.isNeededAt(System.currentTimeMillis())
            || (obstacle().isEmpty()
                && enrich.isReading()
                && enrich.isRunning()
                && !log.isStarved()));
  }

  /** By the last read of the model topic, however old that is. */
  public Live live() {
    long now = System.currentTimeMillis();
    ModelSelection selection = models.lastKnown(now);
    if (selection == null || selection.model() == null) {
      throw new Refusal(Refusal.UNAVAILABLE, "a new version is still being loaded");
    }
    return new Live(selection, selection.model().definition(), flags.layoutAt(now));
  }

  /**
   * Returns each event's score as JSON, or throws a {@link Refusal}. No event is logged unless all
   * are good.
   */
  public List<byte[]> score(ScoreRequest request, long startNanos) throws InterruptedException {
    if (!room.tryAcquire(request.count())) {
      throw new Refusal(
          Refusal.UNAVAILABLE, "too many events are in flight; try again, or add a server");
    }
    try {
      long deadline = startNanos + timeout.toNanos();
      long now = System.currentTimeMillis();
      List<IncomingEvent> events = eventsOf(request, now);
      ModelSelection selection = RequestScorer.choose(models, history, now, true, deadline);
      if (events.isEmpty() || !request.isLogged()) {
        return withScorer(
            request, deadline, scorer -> each(events, event -> scorer.whatIf(event, selection)));
      }
      requireQuickHistory(now);
      Integer partition = partitionWithoutKey(request);
      List<ProducerRecord<byte[], byte[]>> records =
          withScorer(
              request,
              deadline,
              scorer -> each(events, event -> checked(scorer, event, selection, partition)));
      meters.time(ServeMeters.Step.CHECK, System.nanoTime() - startNanos);
      return scoreLogged(
          request, log.appendEvents(records, history::isNeededAt, deadline), deadline);
    } finally {
      room.release(request.count());
    }
  }

  /** Runs the checks of a logged event, so that their code gets warm, and appends nothing. */
  public void rehearse(byte[] event) throws InterruptedException {
    var request = new ScoreRequest(1, index -> event, null, null, true);
    ModelSelection selection = live().selection();
    try {
      withScorer(
          request,
          System.nanoTime(),
          scorer ->
              checked(
                  scorer, eventsOf(request, System.currentTimeMillis()).get(0), selection, null));
    } catch (Refusal unsuited) {
      // A made-up event may lack a key, or have a time in another form.
    }
  }

  /** Appends labels, or throws a {@link Refusal}. None is logged unless all are good. */
  public void addLabels(List<byte[]> items, long startNanos) throws InterruptedException {
    Live live = live();
    List<ProducerRecord<byte[], byte[]>> records =
        each(items, item -> labels.record(item, live.model().label(), live.layout()));
    if (!records.isEmpty()) {
      log.appendLabels(records, startNanos + timeout.toNanos());
    }
  }

  @Override
  public void close() {
    background.close();
    log.close();
    decoder.close();
  }

  private List<byte[]> scoreLogged(ScoreRequest request, List<IncomingEvent> records, long deadline)
      throws InterruptedException {
    long start = System.nanoTime();
    try {
      return withScorer(request, deadline, scorer -> scorer.score(records));
    } catch (Refusal refusal) {
      throw refusal.after(Refusal.Logged.YES, List.of());
    } finally {
      meters.time(ServeMeters.Step.SCORE, System.nanoTime() - start);
    }
  }

  private List<IncomingEvent> eventsOf(ScoreRequest request, long now) {
    byte[] key = request.key() == null ? null : request.key().getBytes(UTF_8);
    if (request.count() > 1 && request.isLogged() && flags.layoutAt(now).idFromKey()) {
      throw Refusal.bad(
          "the pipeline takes each event's id from its key, so send one event in a request");
    }
    var events = new ArrayList<IncomingEvent>(request.count());
    for (int bytes = 0; events.size() < request.count(); ) {
      byte[] event = request.events().apply(events.size());
      int size = event.length + (key == null ? 0 : key.length);
      if (size > setup.events().largestRecord() - ROOM_IN_A_BATCH) {
        throw new Refusal(
                413,
                "the event has %d bytes, and does not fit %s; raise that topic's max.message.bytes"
                    .formatted(size, topics.events()))
            .at(events.size());
      }
      bytes += size;
      if (bytes > MOST_BYTES_OF_A_REQUEST) {
        throw new Refusal(
            413,
            "the events have more than %d bytes together; send fewer in a request"
                .formatted(MOST_BYTES_OF_A_REQUEST));
      }
      events.add(IncomingEvent.unlogged(now, key, event));
    }
    return events;
  }

  /**
   * The producer would spread the events that have no key over the partitions, and the history
   * could then take them in another order. It is null where the producer may choose.
   */
  private @Nullable Integer partitionWithoutKey(ScoreRequest request) {
    int partitions = layout.partitions();
    return request.count() > 1 && partitions > 1 && history.isComing()
        ? ThreadLocalRandom.current().nextInt(partitions)
        : null;
  }

  private ProducerRecord<byte[], byte[]> checked(
      RequestScorer scorer,
      IncomingEvent event,
      ModelSelection selection,
      @Nullable Integer partitionWithoutKey)
      throws InterruptedException {
    byte[] key = scorer.check(event, selection, enrich.plan(), layout.isPlaced());
    return new ProducerRecord<>(
        topics.events(), key == null ? partitionWithoutKey : null, key, event.value());
  }

  private void requireQuickHistory(long now) {
    String obstacle = layout.obstacle();
    if (history.isNeededAt(now) && (obstacle != null || !enrich.isReading())) {
      throw new Refusal(
          Refusal.UNAVAILABLE,
          obstacle != null
              ? obstacle
              : "the model has history features, and enrich has not started; start leafcast enrich,"
                  + " or leafcast run");
    }
  }

  private Layout layoutOf(@Nullable HistoryPlan plan, int partitions) {
    long now = System.currentTimeMillis();
    List<HistoryDefinition> histories =
        plan != null
            ? plan.groups().stream().map(FeatureGroup::history).toList()
            : Optional.ofNullable(models.lastKnown(now))
                .map(RequestScorer::histories)
                .orElse(List.of());
    boolean isShuffled =
        (plan != null && plan.wasShuffled())
            || HistoryPlan.needsShuffle(histories, partitions)
            || (partitions > 1 && !histories.isEmpty() && flags.layoutAt(now).idFromKey());
    String obstacle = null;
    if (!setup.events().isBrokerStamped() && !setup.events().settings().isEmpty()) {
      obstacle =
          "history over HTTP needs the brokers' timestamps, and %1$s lacks them; mend it with: kafka-configs.sh --alter --topic %1$s --add-config message.timestamp.type=LogAppendTime"
              .formatted(topics.events());
    } else if (isShuffled && timeout.compareTo(TIME_FOR_A_SHUFFLE) < 0) {
      obstacle =
          "the history needs a shuffle of the %s of %s, which takes about a second, and --timeout is %d ms; publish the model under a new --name, whose events get one partition, or accept the wait with --timeout 3s"
              .formatted(
                  UserText.count(partitions, "partition"), topics.events(), timeout.toMillis());
    }
    return new Layout(
        partitions, partitions > 1 && !isShuffled, history.isComing() ? obstacle : null);
  }

  private interface Step<I, O> {
    O apply(I input) throws InterruptedException;
  }

  /** A scorer is held only while it computes, so there are about as many as cores. */
  @SuppressWarnings(
      "ReferenceEquality") // The config stays one object until the scorer's flags change.
  private <T> T withScorer(ScoreRequest request, long deadline, Step<RequestScorer, T> work)
      throws InterruptedException {
    ScorerConfig config = flags.config();
    RequestScorer scorer = scorers.poll();
    if (scorer == null || scorer.config() != config) {
      scorer = new RequestScorer(models, history, config, limits);
    }
    try {
      scorer.begin(deadline, request.reasons());
      return work.apply(scorer);
    } finally {
      scorers.offer(scorer);
    }
  }

  private static <I, O> List<O> each(List<I> items, Step<I, O> step) throws InterruptedException {
    var results = new ArrayList<O>(items.size());
    try {
      for (I item : items) {
        results.add(step.apply(item));
      }
    } catch (Refusal refusal) {
      throw refusal.at(results.size());
    }
    return results;
  }
}
