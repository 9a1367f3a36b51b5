package io.leafcast.scorer.internal.run;

import static java.util.Objects.requireNonNull;

import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.clients.MeterReading;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.offsets.ShortenedLog;
import io.leafcast.kafka.internal.topics.TopicLimits;
import io.leafcast.modeltopic.internal.entries.ReleaseSchedule;
import io.leafcast.modeltopic.internal.follow.FollowerMetrics;
import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.event.EventScorer;
import io.leafcast.scorer.internal.event.NotEnrichedException;
import io.leafcast.scorer.internal.event.ScorerCounts;
import io.leafcast.scorer.internal.event.ScorerSession;
import io.leafcast.service.internal.run.EngineRunner;
import io.leafcast.service.internal.run.ProgressWatch;
import io.leafcast.service.internal.run.Work;
import io.leafcast.service.internal.status.ServiceMetrics;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs a scoring job in this JVM. It prepares the topics, and waits for the first release. */
public final class ScorerRunner extends EngineRunner<ScoreJob> {
  private static final Logger LOG = LoggerFactory.getLogger(ScorerRunner.class);
  private static final Duration POLL_INTERVAL = Duration.ofMillis(100);
  private static final Duration BETWEEN_REPORTS = Duration.ofSeconds(30);

  /** What a thread's clients and blocks of events may hold. */
  private static final long HEAP_OF_A_THREAD = 256 << 20;

  private final ScoreEngine engine;
  private final ScorerCounts counts = new ScorerCounts();
  private volatile @Nullable ScorerSession session;
  private volatile JobPreparation prepared;
  private @Nullable EndPoint end;
  private volatile @Nullable UpstreamWatch upstream;
  private @Nullable ReleaseSchedule lookedAt;
  private volatile boolean needsHistory;
  private volatile boolean scoring;
  private Progress progress = (done, total) -> {};
  private long expected;
  private int threads = 1;
  private boolean watchesEnricher = true;

  public ScorerRunner(ScoreJob job, ScoreEngine engine, Path stateDir) {
    super(
        job,
        stateDir,
        new ProgressWatch(Work.SCORING, job.deployment(), job.applicationId(), Duration.ZERO));
    this.engine = engine;
    prepared = new JobPreparation(job, TopicLimits.UNKNOWN);
  }

  /** Hears how far a job with an end has come, on the thread that runs it. */
  public interface Progress {
    /** {@code total} is an estimate, and 0 while the end lies in the future. */
    void counted(long done, long total);
  }

  /** For a scorer whose process also runs enrich, which watches itself. */
  public void leaveEnricherUnwatched() {
    watchesEnricher = false;
  }

  public void reportTo(Progress listener) {
    progress = listener;
  }

  @Override
  protected void prepare() throws InterruptedException {
    adopt(JobPreparation.of(job, this::isStopped, () -> needsHistory = true));
  }

  /** The job as it is now, which may read the enriched events although the given one did not. */
  @Override
  public ScoreJob job() {
    return prepared.job();
  }

  /** Whether it reads the enriched events, or waits to. */
  public boolean needsHistory() {
    return needsHistory;
  }

  /** The change to the enriched events is no failure. */
  @Override
  protected boolean isPlanned(Throwable failure) {
    boolean lacksHistory =
        KafkaFailures.chain(failure).stream().anyMatch(NotEnrichedException.class::isInstance);
    needsHistory |= lacksHistory;
    return lacksHistory;
  }

  @Override
  protected long workDone() {
    return counts.scored();
  }

  @Override
  public void stop() {
    super.stop();
    if (!scoring) {
      interruptWaits();
    }
  }

  /**
   * Whether the engine runs, neither it nor enrich is stalled, and the model topic is being read.
   */
  @Override
  public boolean isReady() {
    return scoring
        && super.isReady()
        && Optional.ofNullable(upstream).filter(UpstreamWatch::isStalled).isEmpty()
        && status()
            .filter(status -> status.readAge().compareTo(ScoringStalls.STALE) < 0)
            .isPresent();
  }

  public Optional<ModelFollower.Status> status() {
    return Optional.ofNullable(session).map(current -> current.follower().status());
  }

  public ScorerCounts counts() {
    return counts;
  }

  /** Events that were scored earlier are not counted. */
  @Override
  public void register(ServiceMetrics metrics) {
    counts.forwardTo(new ScorerMeters(metrics));
  }

  @Override
  public void sample(List<MeterReading> samples) {
    status().map(FollowerMetrics::samples).ifPresent(samples::addAll);
    super.sample(samples);
    samples.add(
        MeterReading.of(
            "last_commit_age_seconds",
            "Time since the application last committed.",
            watch.sinceCommit().toMillis() / 1e3));
    samples.add(
        MeterReading.of(
            "lost_events_total",
            "Events that retention removed before they were scored.",
            (double) watch.lostEvents()));
  }

  public EventScorer newScorer() {
    return requireNonNull(session).newScorer();
  }

  /** Ends every scorer's wait for a model or the registry, with an exception. */
  public void interruptWaits() {
    ScorerSession current = session;
    if (current != null) {
      current.close();
    }
  }

  /** The engine calls this once it has started scoring. */
  public void announce() {
    markStarted();
    LOG.info(
        "Scoring {} into {} on {}",
        job().topics().input(),
        job.topics().scores(),
        engine.kind().title);
  }

  /** The threads of the attempt that is running. */
  public int threads() {
    return threads;
  }

  /** The end of the attempt that is running. */
  public EndPoint end() {
    return requireNonNull(end);
  }

  @Override
  public boolean isDone() {
    return end().isReached();
  }

  /** Waits, reporting progress now and then, for a stop or for the engine's own condition. */
  public void awaitEnd(Condition ended) throws InterruptedException {
    String reported = counts.summary();
    long reportedAt = System.nanoTime();
    while (!awaitStop(POLL_INTERVAL) && !ended.holds()) {
      requireNonNull(session).follower().requireFollowing();
      if (seesHistoryComing()) {
        return;
      }
      if (job.until() != null) {
        progress.counted(handled(), expected);
      }
      if (System.nanoTime() - reportedAt > BETWEEN_REPORTS.toNanos()) {
        String summary = counts.summary();
        if (!summary.equals(reported)) {
          LOG.info("So far: {}", summary);
        }
        reported = summary;
        reportedAt = System.nanoTime();
      }
    }
  }

  /** Whether the engine is to end its attempt, since the run is stopped or changes its input. */
  public boolean isEnding() {
    return isStopped() || (needsHistory && limits.rawEvents());
  }

  /** The scorer changes over while a release is still pending, so that no event fails first. */
  @SuppressWarnings("ReferenceEquality") // A schedule stays one object until the topic changes.
  private boolean seesHistoryComing() throws InterruptedException {
    ModelFollower models = requireNonNull(session).follower();
    ReleaseSchedule latest = models.schedule().orElse(null);
    if (limits.rawEvents() && latest != lookedAt && models.isFresh() && !job.isReplay()) {
      lookedAt = latest;
      long now = System.currentTimeMillis();
      needsHistory |=
          now <= job.end()
              && models.withHistory(now, job.end()).isPresent()
              && EnrichedHandover.isDue(job(), models);
    }
    return isEnding();
  }

  private void adopt(JobPreparation next) {
    prepared = next;
    limits = next.limits();
    ScoringStalls.watch(watch, job().deployment(), job.applicationId(), this::status);
  }

  /**
   * Unless they are given, each partition gets a thread, as far as the cores and the heap allow.
   */
  private int threadsFor(int partitions) {
    Runtime machine = Runtime.getRuntime();
    long possible = Math.min(machine.availableProcessors(), machine.maxMemory() / HEAP_OF_A_THREAD);
    return Objects.requireNonNullElse(
        job.parallelism(), (int) Math.max(1, Math.min(partitions, possible)));
  }

  private long handled() {
    return counts.scored() + counts.deadLetters();
  }

  private long left(Offsets events, Instant until) {
    Map<TopicPartition, Long> committed = events.committed(job.applicationId());
    return events.endBefore(until).entrySet().stream()
        .mapToLong(end -> Math.max(0, end.getValue() - committed.getOrDefault(end.getKey(), 0L)))
        .sum();
  }

  @Override
  protected Optional<Throwable> attempt() throws InterruptedException {
    try (var opened = new ScorerSession(job().scoring(), limits, counts)) {
      session = opened;
      if (isStopped()) {
        return Optional.empty();
      }
      opened.awaitReady();
      if (limits.rawEvents()
          && (needsHistory || EnrichedHandover.isDue(job(), opened.follower()))) {
        adopt(prepared.enriched(this::isStopped));
        return Optional.of(new NotEnrichedException());
      }
      try (var events = new Offsets(job.cluster(), job().topics().input());
          var last = new EndPoint(job());
          var enricher = watchesEnricher ? new UpstreamWatch(job()) : null) {
        end = last;
        upstream = enricher;
        ShortenedLog.check(events, job.applicationId());
        Instant until = job.until();
        threads = threadsFor(events.latest().size());
        expected =
            until == null || until.isAfter(Instant.now()) ? 0 : handled() + left(events, until);
        scoring = true;
        Optional<Throwable> failure = isStopped() ? Optional.empty() : engine.attempt(this);
        return failure.or(
            () -> isEnding() ? Optional.of(new NotEnrichedException()) : Optional.empty());
      }
    } finally {
      scoring = false;
    }
  }
}
