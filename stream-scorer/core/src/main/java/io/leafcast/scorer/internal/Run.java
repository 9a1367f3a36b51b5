package io.leafcast.scorer.internal;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The life of a job in this JVM: it prepares the topics, waits for the first release, and has the
 * engine start again from the last commit after each failure that may pass.
 */
public final class Run {
  private static final Logger LOG = LoggerFactory.getLogger(Run.class);
  private static final long LOOK_MILLIS = 100;
  private static final long LONGEST_PAUSE_SECONDS = 10;
  private static final Duration BETWEEN_REPORTS = Duration.ofSeconds(30);

  private final ScoreJob job;
  private final Engine engine;
  private final Path stateDir;
  private final Counts counts = new Counts();
  private final CountDownLatch stopped = new CountDownLatch(1);
  private TopicLimits limits = TopicLimits.UNKNOWN;
  private volatile @Nullable Session session;
  private volatile boolean scoring;

  public Run(ScoreJob job, Engine engine, Path stateDir) {
    this.job = job;
    this.engine = engine;
    this.stateDir = stateDir.resolve(job.applicationId());
  }

  /**
   * Scores until the job's end or {@link #stop}.
   *
   * @throws LeafcastException on a failure that starting again cannot mend
   */
  public void run() throws InterruptedException {
    limits = Preparation.prepare(job);
    for (long pause = 1; !isStopped(); pause = Math.min(2 * pause, LONGEST_PAUSE_SECONDS)) {
      long before = counts.scored();
      Optional<Throwable> failure = attempt();
      if (failure.isEmpty() || isStopped()) {
        return;
      }
      Optional<LeafcastException> lasting = Failures.lasting(failure.get());
      if (lasting.isPresent()) {
        throw lasting.get();
      }
      LOG.warn("Scoring starts again from the last commit: {}", Failures.describe(failure.get()));
      LOG.debug("The failure in full", failure.get());
      pause = counts.scored() > before ? 1 : pause;
      if (stopped.await(pause, TimeUnit.SECONDS)) {
        return;
      }
    }
  }

  /** Makes {@link #run} commit what it has scored and return. Any thread may call it. */
  public void stop() {
    stopped.countDown();
    if (!scoring) {
      interruptWaits();
    }
  }

  public boolean isStopped() {
    return stopped.getCount() == 0;
  }

  public ScoreJob job() {
    return job;
  }

  public TopicLimits limits() {
    return limits;
  }

  public Counts counts() {
    return counts;
  }

  public EventScorer newScorer() {
    return requireNonNull(session).newScorer();
  }

  /** Ends every scorer's wait for a model or the registry, with an exception. */
  public void interruptWaits() {
    Session current = session;
    if (current != null) {
      current.close();
    }
  }

  /** For the engine, once it is scoring. */
  public void announce() {
    LOG.info(
        "Scoring {} into {} on {}", job.topics().events(), job.topics().scores(), engine.title());
  }

  /** A condition that may have to ask the brokers. */
  public interface Condition {
    boolean holds() throws InterruptedException;
  }

  /** Waits, reporting progress now and then, for a stop or for the engine's own condition. */
  public void awaitEnd(Condition ended) throws InterruptedException {
    String reported = counts.summary();
    long reportedAt = System.nanoTime();
    while (!stopped.await(LOOK_MILLIS, TimeUnit.MILLISECONDS) && !ended.holds()) {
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

  private Optional<Throwable> attempt() throws InterruptedException {
    try (var opened = new Session(job.scoring(), limits, counts)) {
      session = opened;
      if (isStopped()) {
        return Optional.empty();
      }
      opened.awaitReady();
      scoring = true;
      return isStopped() ? Optional.empty() : engine.attempt(this, stateDir);
    } catch (InterruptedException interrupted) {
      if (isStopped()) {
        return Optional.empty();
      }
      throw interrupted;
    } catch (RuntimeException failure) {
      return Optional.of(failure);
    } finally {
      scoring = false;
    }
  }
}
