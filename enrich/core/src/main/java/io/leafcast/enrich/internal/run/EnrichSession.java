package io.leafcast.enrich.internal.run;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.routing.EnrichCounts;
import io.leafcast.enrich.internal.routing.OperatorContext;
import io.leafcast.enrich.internal.routing.OperatorMessage;
import io.leafcast.enrich.internal.routing.PlanChangedException;
import io.leafcast.enrich.internal.routing.Router;
import io.leafcast.enrich.internal.state.StateStore;
import io.leafcast.enrich.internal.status.EnrichStatus;
import io.leafcast.enrich.internal.status.StatusTopic;
import io.leafcast.kafka.internal.clients.PackedRecord;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.service.internal.run.BackgroundWork;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What the enricher's operators in one process share while they run under plans of one shape. */
public final class EnrichSession implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(EnrichSession.class);

  /** The time between an engine's calls of the operators, when no record comes. */
  public static final Duration TICK = Duration.ofMillis(50);

  private static final Duration BETWEEN_LOOKS_AT_THE_MODELS = Duration.ofMillis(500);

  private final EnrichJob job;
  private final StatusTopic status;
  private final OperatorContext context;
  private final SourceRecords records;
  private final BackgroundWork background = new BackgroundWork();
  private final SideLogs logs;
  private final AtomicBoolean warnedOfLate = new AtomicBoolean();
  private final Map<Integer, Backfill> backfills = new ConcurrentHashMap<>();
  private final AtomicBoolean isPlanning = new AtomicBoolean();
  private volatile HistoryPlan plan;
  private @Nullable SourceWatermarks watermarks;

  /** {@code settles} waits until all that an earlier owner wrote is known. */
  public EnrichSession(EnrichJob job, TopicLimits limits, EnrichCounts counts, boolean settles) {
    this.job = job;
    status = new StatusTopic(job.cluster(), job.topics());
    try {
      HistoryPlan first = (settles ? status.settle() : status.catchUp()).plan();
      if (first == null || !first.origin().applicationId().equals(job.applicationId())) {
        throw new LeafcastException(
            "%s was made anew, or another application has taken %s over; start enrich again"
                .formatted(job.topics().enrichedStatus(), job.topics().enriched()));
      }
      plan = first;
    } catch (RuntimeException unusable) {
      status.close();
      throw unusable;
    }
    records = new SourceRecords(job, this::plan, limits.largestDeadLetter());
    logs =
        new SideLogs(
            job,
            records,
            background,
            partition ->
                limits.brokerStamped()
                    && !plan.isAttached()
                    && new EnrichStatus(plan, status().progress()).hasBegun(partition));
    context =
        OperatorContext.of(
            this::awaitPlan, partition -> plan.isAttached() ? 0 : done(partition), counts, logs);
    background.repeat("history-status", status::poll, Duration.ZERO, status::close);
  }

  public EnrichJob job() {
    return job;
  }

  public OperatorContext context() {
    return context;
  }

  /** The latest plan that the running operators can take up. */
  public HistoryPlan plan() {
    HistoryPlan latest = requireNonNull(status.state().plan());
    if (latest.epoch() > plan.epoch()) {
      adopt(latest);
    }
    return plan;
  }

  public EnrichStatus status() {
    return status.state();
  }

  /**
   * Opens a partition's router. It fails if its state lacks events that can no longer be read
   * again.
   */
  public Router router(int source, StateStore store, Consumer<OperatorMessage> out) {
    var router = new Router(context, source, store, out);

    if (!plan().isAttached()) {
      if (source == 0 && !isPlanning.getAndSet(true)) {
        var planner = new Planner(job);
        background.repeat(
            "history-planner", planner::follow, BETWEEN_LOOKS_AT_THE_MODELS, planner::close);
      }
      PlanFit.requireRebuild(job, plan().reach(), source, router.position(), done(source));
    }
    return router;
  }

  /** Gives a router a {@link PackedRecord#batch}. */
  public void route(int source, Router router, byte[] batch) {
    replanning(() -> router.accept(records.of(source, batch)));
  }

  /** Gives a router its watermark. The engine calls it every {@link #TICK}. */
  public void tick(int source, Router router) {
    requireCurrent();
    SourceWatermarks known = watermarks();
    known
        .reached(source, position(router))
        .ifPresent(next -> router.advance(next.end(), next.time()));
    known.setPosition(source, position(router));
    if (!plan().isAttached()) {
      fill(source, router);
    }
    router.tick();
    if (context.counts().get(EnrichCounts.Count.LATE) > 0 && !warnedOfLate.getAndSet(true)) {
      LOG.warn(
          "An event appeared more than 0.5 s after its timestamp, or a label more than 2 s, so it"
              + " counts from then, and a replay may differ. Check the clocks and the replicas.");
    }
  }

  /** For an enricher inside an application, whose id is known only once it runs. */
  public void followCommitsOf(String applicationId) {
    watermarks().followCommitsOf(applicationId);
  }

  /** Throws if the plan has another shape now, or the topics can no longer be followed. */
  public void requireCurrent() {
    background.throwAnyFailure();
    if (requireNonNull(status.state().plan()).epoch() > plan().epoch()) {
      throw new PlanChangedException(null);
    }
  }

  @Override
  public void close() {
    background.close();
    logs.close();
    records.close();
    backfills.values().forEach(Backfill::close);
  }

  private synchronized void adopt(HistoryPlan latest) {
    if (latest.epoch() > plan.epoch() && !plan.isAttached() && plan.hasShapeOf(latest)) {
      plan = latest;
    }
  }

  /** Another operator may have read a plan a moment before this one does. */
  private HistoryPlan awaitPlan(long epoch) {
    while (plan().epoch() < epoch) {
      background.requireRunning();
      requireCurrent();
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(5));
    }
    return plan;
  }

  private void fill(int source, Router router) {
    int partitions = plan.partitions();
    Backfill backfill =
        backfills.computeIfAbsent(
            source, first -> new Backfill(job.cluster(), job.partition(source), partitions));
    long filled = status().filled(source);
    replanning(() -> backfill.step(router, filled, batch -> records.of(source, batch)));
  }

  /**
   * Where the work finds that the plan does not fit the events, that is changed before the engine
   * starts again.
   */
  private void replanning(Runnable routing) {
    try {
      routing.run();
    } catch (PlanChangedException changed) {
      try (var planner = new Planner(job)) {
        changed
            .misplaced()
            .ifPresentOrElse(planner.changes()::misplaced, planner.changes()::fitPartitions);
      }
      throw changed;
    }
  }

  /** Progress under a later plan may be about another topic. */
  private long done(int partition) {
    return new EnrichStatus(plan(), status.state().progress()).done(partition);
  }

  private long position(Router router) {
    return plan().isAttached() ? router.end() : router.position();
  }

  private synchronized SourceWatermarks watermarks() {
    if (watermarks == null) {
      var events = new SourceLogs(job, plan());
      List<TopicPartition> sources =
          IntStream.range(0, plan().partitions()).mapToObj(job::partition).toList();
      var opened = new SourceWatermarks(sources, events, System::nanoTime);
      watermarks = opened;
      background.repeat(
          "history-watermarks",
          () -> replanning(opened::update),
          TICK.multipliedBy(plan().wasShuffled() ? 2 : 5),
          events::close);
    }
    return watermarks;
  }
}
