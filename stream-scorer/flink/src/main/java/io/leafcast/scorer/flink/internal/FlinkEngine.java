package io.leafcast.scorer.flink.internal;

import io.leafcast.kafka.internal.state.FolderLock;
import io.leafcast.scorer.flink.internal.migration.Format1Folder;
import io.leafcast.scorer.flink.internal.pipeline.ScoringGraph;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.run.ScoreEngine;
import io.leafcast.scorer.internal.run.ScorerRunner;
import io.leafcast.service.flink.internal.RemoteCluster;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;

/** Runs a job on Flink. */
public final class FlinkEngine implements ScoreEngine {

  /** The time that an open-ended job is given to stop before {@code --until} arrives. */
  private static final Duration HANDOVER = Duration.ofSeconds(5);

  @Override
  public Kind kind() {
    return Kind.FLINK;
  }

  @Override
  public Optional<Throwable> attempt(ScorerRunner runner) throws InterruptedException {
    var scoring = new ScoringGraph(runner.job(), runner.limits());
    Optional<FolderLock> turn = runner.awaitSoleTurn();
    if (turn.isEmpty()) {
      return Optional.empty();
    }
    Path folder = turn.get().folder();
    Optional<Throwable> failure;
    // The lock is not kept, since a frozen process would keep a standby from taking over.
    try (FolderLock lock = turn.get()) {
      failure =
          Format1Folder.finish(
              runner.job(),
              lock.folder(),
              checkpoint -> run(runner, folder, job -> job.finish(scoring, checkpoint)));
    }
    // A source can only be bounded by offsets that already exist. So if --until is in the future,
    // an unbounded job runs until shortly before it, and a bounded job finishes the rest.
    while (failure.isEmpty() && !runner.isEnding() && !runner.isDone()) {
      failure = score(runner, scoring, folder);
    }
    return failure;
  }

  @Override
  public String submit(ScoreJob job, Submission submission) throws InterruptedException {
    return new RemoteCluster(submission)
        .submit(
            job.applicationId(),
            job.until() != null,
            env -> ScoringGraph.prepare(job).addToCluster(env));
  }

  private static Optional<Throwable> score(ScorerRunner runner, ScoringGraph scoring, Path folder)
      throws InterruptedException {
    Instant until = Objects.requireNonNullElse(runner.job().until(), Instant.MAX);
    if (Instant.now().plus(HANDOVER.multipliedBy(2)).isBefore(until)) {
      BooleanSupplier endIsNear = () -> Instant.now().plus(HANDOVER).isAfter(until);
      return run(
          runner, folder, job -> job.run(scoring, ScoringGraph.ReadMode.OPEN_ENDED, endIsNear));
    }
    runner.awaitEnd(runner.end()::hasAllInput);
    return runner.isEnding()
        ? Optional.empty()
        : run(runner, folder, job -> job.run(scoring, ScoringGraph.ReadMode.BOUNDED, () -> false));
  }

  private interface Work {
    Optional<Throwable> on(EmbeddedJob job) throws Exception;
  }

  private static Optional<Throwable> run(ScorerRunner runner, Path folder, Work work)
      throws InterruptedException {
    try (var job = new EmbeddedJob(runner, folder)) {
      return work.on(job);
    } catch (InterruptedException interrupted) {
      throw interrupted;
    } catch (Exception failure) {
      return Optional.of(failure);
    }
  }
}
