package io.leafcast.service.internal.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.clients.UnreachableException;
import io.leafcast.kafka.internal.topics.Deployment;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.common.KafkaException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

class RunnerTest {
  private static final Deployment NOWHERE =
      Deployment.of(new Cluster(Map.of(Cluster.SERVERS, "127.0.0.1:9")), "test");
  private static final RuntimeException OUTAGE = new KafkaException("away");
  private static final RuntimeException PLANNED = new KafkaException("a new plan");

  private final Queue<Runnable> attempts = new ArrayDeque<>();
  private final List<Long> pauses = new ArrayList<>();
  private final List<String> steps = new ArrayList<>();
  private int refusals;
  private long done;

  /** Takes its attempts from the queue, and notes its pauses without waiting. */
  private final class Scripted extends Runner {
    Scripted(boolean hasEnd) {
      super(
          new ProgressWatch(Work.SCORING, NOWHERE, "test", Duration.ZERO),
          RunnerTest.this::checkReachable,
          hasEnd);
    }

    @Override
    protected void prepare() {
      steps.add("prepare");
    }

    @Override
    protected void cleanUp() {
      steps.add("clean up");
    }

    @Override
    protected Optional<Throwable> attempt() throws InterruptedException {
      markStarted();
      attempts.remove().run();
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      return Optional.empty();
    }

    @Override
    protected boolean isPlanned(Throwable failure) {
      return PLANNED.getMessage().equals(failure.getMessage());
    }

    @Override
    protected long workDone() {
      return done;
    }

    @Override
    protected boolean awaitStop(Duration time) {
      assertThat(isReady()).as("ready between attempts").isFalse();
      pauses.add(time.toMillis());
      return isStopped();
    }
  }

  private void checkReachable() {
    if (refusals-- > 0) {
      throw new UnreachableException("no broker answers", OUTAGE);
    }
  }

  private void fail(int times, RuntimeException failure) {
    for (int i = 0; i < times; i++) {
      attempts.add(
          () -> {
            throw failure;
          });
    }
  }

  @Test
  void theBackoffDoublesUpToTenSecondsAndWorkResetsIt() throws InterruptedException {
    fail(6, OUTAGE);
    attempts.add(
        () -> {
          done++;
          throw OUTAGE;
        });
    attempts.add(() -> {});
    new Scripted(false).run();

    assertThat(pauses).containsExactly(1000L, 2000L, 4000L, 8000L, 10_000L, 10_000L, 1000L);
    assertThat(steps).containsExactly("prepare", "clean up");
  }

  @Test
  void aPlannedRestartHasNoBackoff() throws InterruptedException {
    fail(2, PLANNED);
    fail(1, OUTAGE);
    attempts.add(() -> {});
    new Scripted(false).run();

    assertThat(pauses).containsExactly(200L, 200L, 1000L);
  }

  @Test
  void aFailureThatTheUserMustMendEndsTheRun() {
    var fatal = new LeafcastException("mend it");
    fail(1, new KafkaException(fatal));

    assertThatThrownBy(new Scripted(false)::run).isSameAs(fatal);
    assertThat(steps).containsExactly("prepare", "clean up");
  }

  @Test
  void aServiceWaitsForTheBrokersAndIsReadyOnlyWhileItWorks() throws InterruptedException {
    refusals = 2;
    var runner = new Scripted(false);
    attempts.add(() -> steps.add("ready: " + runner.isReady()));
    runner.run();

    assertThat(pauses).containsExactly(1000L, 1000L);
    assertThat(steps).containsExactly("prepare", "ready: true", "clean up");
    assertThat(runner.isReady()).isFalse();
  }

  @Test
  @Timeout(60)
  void aStopCutsAQuestionToTheBrokersShortAndLeavesNoInterrupt() throws InterruptedException {
    var runner = new Scripted(false);
    attempts.add(
        () -> {
          runner.untilStopped(
              () -> {
                CompletableFuture.runAsync(runner::stop);
                Cluster.await(new CompletableFuture<>());
              });
          steps.add(
              "interrupted: "
                  + Thread.currentThread().isInterrupted()
                  + ", ready: "
                  + runner.isReady());
        });
    runner.run();

    assertThat(steps).containsExactly("prepare", "interrupted: false, ready: false", "clean up");
  }

  @Test
  void aRunThatOutlivesFailuresReportsAFatalOneAndStartsAfresh() throws InterruptedException {
    var runner = new Scripted(false);
    runner.outliveFailures();
    fail(1, new KafkaException(new LeafcastException("mend it")));
    attempts.add(() -> steps.add("problem: " + runner.problem().isPresent()));
    runner.run();

    assertThat(pauses).containsExactly(10_000L);
    assertThat(steps)
        .containsExactly("prepare", "clean up", "prepare", "problem: false", "clean up");
  }

  @Test
  void aRunWithAnEndGivesUpOnAbsentBrokers() {
    refusals = 1;
    assertThatThrownBy(new Scripted(true)::run).isInstanceOf(UnreachableException.class);
    assertThat(steps).isEmpty();
  }

  @Test
  void anInterruptIsAFailureUnlessTheRunWasStopped() throws InterruptedException {
    attempts.add(Thread.currentThread()::interrupt);
    assertThatThrownBy(new Scripted(false)::run).isInstanceOf(InterruptedException.class);

    var stopped = new Scripted(false);
    attempts.add(
        () -> {
          stopped.stop();
          Thread.currentThread().interrupt();
        });
    stopped.run();
    assertThat(pauses).isEmpty();
  }
}
