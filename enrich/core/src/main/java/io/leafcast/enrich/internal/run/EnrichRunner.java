package io.leafcast.enrich.internal.run;

import static java.util.Objects.requireNonNull;

import io.leafcast.WrongCallException;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.routing.EnrichCounts;
import io.leafcast.enrich.internal.routing.PlanChangedException;
import io.leafcast.enrich.internal.routing.WarmUp;
import io.leafcast.enrich.internal.status.EnrichStatus;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.clients.MeterReading;
import io.leafcast.kafka.internal.offsets.Backlog;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.service.internal.run.EngineRunner;
import io.leafcast.service.internal.run.ProgressWatch;
import io.leafcast.service.internal.run.Work;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the enricher in this JVM, and restarts it after transient failures and under a plan of a new
 * shape.
 */
public final class EnrichRunner extends EngineRunner<EnrichJob> {
  private static final Logger LOG = LoggerFactory.getLogger(EnrichRunner.class);
  private static final Duration POLL_INTERVAL = Duration.ofMillis(200);

  private final EnrichEngine engine;
  private final EnrichCounts counts = new EnrichCounts();
  private volatile @Nullable EnrichSession session;
  private @Nullable Map<TopicPartition, Long> lastOffsets;

  public EnrichRunner(EnrichJob job, EnrichEngine engine, Path stateDir) {
    super(
        job,
        stateDir,
        new ProgressWatch(Work.ENRICHING, job.deployment(), job.applicationId(), Duration.ZERO));
    this.engine = engine;
  }

  public EnrichCounts counts() {
    return counts;
  }

  public EnrichSession session() {
    return requireNonNull(session);
  }

  @Override
  public void sample(List<MeterReading> samples) {
    for (EnrichCounts.Count count : EnrichCounts.Count.values()) {
      samples.add(
          MeterReading.of(
              "history_" + count.name().toLowerCase(Locale.ROOT) + "_total",
              count.help(),
              (double) counts.get(count)));
    }
    super.sample(samples);
    Optional.ofNullable(session)
        .map(EnrichSession::status)
        .ifPresent(
            status ->
                samples.add(
                    MeterReading.of(
                        "history_cold_features",
                        "Features whose window is longer than the history so far.",
                        status.cold(id -> true).size())));
  }

  /** The engine calls this once it has started. */
  public void announce() {
    markStarted();
    HistoryPlan plan = session().plan();
    LOG.info(
        "Enriching {} with {} features on {}{}",
        job,
        plan.servedIds().length,
        engine.kind().title,
        plan.wasShuffled() ? "" : ", with no shuffle");
  }

  /** Waits for a stop, for the job's end or for the condition, and returns whether that holds. */
  public boolean await(Condition condition) throws InterruptedException {
    while (!condition.holds()) {
      if (isDone()) {
        stop();
      }
      if (awaitStop(POLL_INTERVAL)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public boolean isDone() {
    Instant until = job.until();
    EnrichStatus status = session().status();
    if (until == null || Instant.now().isBefore(until) || !status.hasCaughtUp()) {
      return false;
    }
    try (var events = new Offsets(job.cluster(), job.topics().events());
        var unread = new Backlog(job.cluster())) {
      lastOffsets = lastOffsets == null ? events.endBefore(until) : lastOffsets;
      return unread.heads(status.done(), lastOffsets).findAny().isEmpty();
    } catch (RetriableException brokerAway) {
      return false;
    }
  }

  /**
   * A change of plan is no failure, and needs no warning. The engine may be the first to trip over
   * new partitions.
   */
  @Override
  protected boolean isPlanned(Throwable failure) {
    if (KafkaFailures.chain(failure).stream().anyMatch(PlanChangedException.class::isInstance)) {
      return true;
    }
    EnrichSession failed = session;
    if (failed == null || !KafkaFailures.describe(failure).contains("has invalid partitions")) {
      return false;
    }
    try (var events = new Offsets(job.cluster(), job.topics().events())) {
      return events.latest().size() > failed.plan().partitions();
    } catch (KafkaException brokerAway) {
      return false;
    }
  }

  @Override
  protected long workDone() {
    return counts.get(EnrichCounts.Count.ENRICHED);
  }

  /**
   * Only the first attempt changes the plan, so that instances with different models do not take
   * turns.
   */
  @Override
  protected Optional<Throwable> attempt() throws InterruptedException {
    try (var planner = new Planner(job)) {
      if (!awaitModels(planner)) {
        return Optional.empty();
      }
      if (session == null || !planner.isCurrent()) {
        planner.plan();
      }
      limits = planner.limits();
    }
    try (var opened = new EnrichSession(job, limits, counts, false)) {
      session = opened;
      if (!opened.plan().wasShuffled() && job.until() == null) {
        WarmUp.run(opened.plan());
      }
      watch.follow(
          job.topics().events(),
          events -> session().status().done(),
          () ->
              "new features may be reading old events, or the state may be moving to new"
                  + " partitions; otherwise run: leafcast doctor");
      return engine.attempt(this);
    }
  }

  private boolean awaitModels(Planner planner) throws InterruptedException {
    for (boolean said = false; !planner.hasModels(); said = true) {
      if (job.until() != null) {
        throw new WrongCallException(
            "nothing is published, so there is nothing to compute; run: leafcast publish MODEL");
      }
      if (!said) {
        LOG.info(
            "Waiting for the first model in {}. Run: leafcast publish MODEL",
            job.topics().models());
      }
      if (awaitStop(POLL_INTERVAL)) {
        return false;
      }
    }
    return true;
  }
}
