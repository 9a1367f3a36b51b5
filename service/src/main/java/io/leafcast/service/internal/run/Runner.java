package io.leafcast.service.internal.run;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.KafkaFailures;
import io.leafcast.kafka.internal.clients.MeterReading;
import io.leafcast.kafka.internal.clients.UnreachableException;
import io.leafcast.service.internal.status.Status;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs a service in this JVM. It waits for the brokers, lets the service prepare, and restarts it
 * from its last commit after each transient failure, with exponential backoff, until it is stopped.
 */
public abstract class Runner implements Status {
  private static final Logger LOG = LoggerFactory.getLogger(Runner.class);
  private static final long LONGEST_PAUSE_SECONDS = 10;
  private static final Duration PLANNED_PAUSE = Duration.ofMillis(200);
  private static final int TRIES_BETWEEN_WARNINGS = 8;

  /** A condition that may have to ask the brokers. */
  public interface Condition {
    boolean holds() throws InterruptedException;
  }

  protected final ProgressWatch watch;
  private final Runnable checkReachable;
  private final boolean hasEnd;
  private final CountDownLatch stopped = new CountDownLatch(1);
  private volatile boolean started;
  private volatile @Nullable String problem;
  private boolean outlivesFailures;
  private @Nullable Thread asking;

  /**
   * Makes a runner that has not started.
   *
   * @param hasEnd whether someone waits for the run to end, so that it gives up on absent brokers
   */
  protected Runner(ProgressWatch watch, Cluster cluster, boolean hasEnd) {
    this(watch, cluster::checkReachable, hasEnd);
  }

  Runner(ProgressWatch watch, Runnable checkReachable, boolean hasEnd) {
    this.watch = watch;
    this.checkReachable = checkReachable;
    this.hasEnd = hasEnd;
  }

  /**
   * Works until the job's end or {@link #stop}.
   *
   * @throws LeafcastException on a fatal failure, which a restart cannot fix
   */
  public final void run() throws InterruptedException {
    if (!awaitBrokers()) {
      return;
    }
    try (watch) {
      watch.start(() -> started);
      while (!runOnce()) {
        awaitStop(Duration.ofSeconds(LONGEST_PAUSE_SECONDS));
      }
    } catch (InterruptedException interrupted) {
      if (!isStopped()) {
        throw interrupted;
      }
    } finally {
      cleanUp();
    }
  }

  /** Has {@link #run} try again after a fatal failure too, for a service that others run beside. */
  public final void outliveFailures() {
    outlivesFailures = true;
  }

  protected final boolean outlivesFailures() {
    return outlivesFailures;
  }

  /** What it has {@linkplain #outliveFailures outlived} since it last worked. */
  public final Optional<String> problem() {
    return Optional.ofNullable(problem);
  }

  /** Makes {@link #run} commit what it has done and return. Any thread may call it. */
  public void stop() {
    stopped.countDown();
    synchronized (stopped) {
      Optional.ofNullable(asking).ifPresent(Thread::interrupt);
    }
  }

  /** Runs a step that may wait long for absent brokers, and that a stop may cut short. */
  protected final void untilStopped(Runnable step) {
    synchronized (stopped) {
      asking = Thread.currentThread();
    }
    try {
      if (!isStopped()) {
        step.run();
      }
    } catch (InterruptException interrupted) {
      if (!isStopped()) {
        throw interrupted;
      }
    } finally {
      synchronized (stopped) {
        asking = null;
      }
      if (isStopped()) {
        // What is left to commit must not be cut short too.
        Thread.interrupted();
      }
    }
  }

  public final boolean isStopped() {
    return stopped.getCount() == 0;
  }

  /** Whether an attempt has started its work, and has neither ended nor stalled. */
  @Override
  public boolean isReady() {
    return started && !isStopped() && !watch.isStalled();
  }

  @Override
  public void sample(List<MeterReading> samples) {
    watch.sample(samples);
  }

  /** Waits up to the given time for {@link #stop}, and returns whether it was called. */
  protected boolean awaitStop(Duration time) throws InterruptedException {
    return stopped.await(time.toMillis(), TimeUnit.MILLISECONDS);
  }

  /** Makes the service ready, until the attempt ends. */
  protected final void markStarted() {
    started = true;
    problem = null;
  }

  /** Runs once, when a broker has answered. A failure here is not retried. */
  protected void prepare() throws InterruptedException {}

  /** Runs once at the end, also if {@link #prepare} has failed. */
  protected void cleanUp() {}

  /** Works from the last commit, and returns or throws any failure that ends it early. */
  protected abstract Optional<Throwable> attempt() throws InterruptedException;

  /** Returns the failure to judge for what an attempt has thrown, or throws to end the run. */
  protected Throwable failureOf(RuntimeException thrown) {
    return thrown;
  }

  /** Whether a failure only asks for a restart, which then needs no warning and no backoff. */
  protected boolean isPlanned(Throwable failure) {
    return false;
  }

  /** A count of the work done. If it grew during an attempt, the backoff is reset. */
  protected abstract long workDone();

  /** Returns false after a fatal failure that the run is to outlive. */
  private boolean runOnce() throws InterruptedException {
    try {
      if (!isStopped()) {
        prepare();
        restartUntilDone();
      }
      return true;
    } catch (RuntimeException failure) {
      if (!outlivesFailures) {
        throw failure;
      }
      cleanUp();
      report(
          failure instanceof LeafcastException
              ? String.valueOf(failure.getMessage())
              : KafkaFailures.describe(failure));
      return false;
    }
  }

  /** Notes why it cannot work for now, and logs that once. */
  protected final void report(String why) {
    if (!why.equals(problem)) {
      LOG.warn("{} cannot go on for now: {}", watch.work().title, why);
    }
    problem = why;
  }

  /** Waits until a broker answers, and returns false if the run is stopped first. */
  public final boolean awaitBrokers() throws InterruptedException {
    for (int tries = 0; !isStopped(); tries++) {
      try {
        checkReachable.run();
        return true;
      } catch (UnreachableException unreachable) {
        if (hasEnd) {
          throw unreachable;
        }
        if (tries % TRIES_BETWEEN_WARNINGS == 0) {
          LOG.warn("Still trying: {}", unreachable.getMessage());
        }
        awaitStop(Duration.ofSeconds(1));
      }
    }
    return false;
  }

  private void restartUntilDone() throws InterruptedException {
    for (long pause = 1; !isStopped(); pause = Math.min(2 * pause, LONGEST_PAUSE_SECONDS)) {
      long before = workDone();
      Optional<Throwable> failure = attemptOnce();
      while (failure.filter(this::isPlanned).isPresent() && !awaitStop(PLANNED_PAUSE)) {
        failure = attemptOnce();
      }
      if (failure.isEmpty() || isStopped()) {
        return;
      }
      Optional<LeafcastException> fatal = KafkaFailures.asFatal(failure.get());
      if (fatal.isPresent()) {
        throw fatal.get();
      }
      LOG.warn(
          "{} starts again from the last commit: {}",
          watch.work().title,
          KafkaFailures.describe(failure.get()));
      LOG.debug("The failure in full", failure.get());
      pause = workDone() > before ? 1 : pause;
      awaitStop(Duration.ofSeconds(pause));
    }
  }

  private Optional<Throwable> attemptOnce() throws InterruptedException {
    try {
      return attempt();
    } catch (InterruptedException interrupted) {
      if (isStopped()) {
        return Optional.empty();
      }
      throw interrupted;
    } catch (RuntimeException thrown) {
      return Optional.of(failureOf(thrown));
    } finally {
      started = false;
    }
  }
}
