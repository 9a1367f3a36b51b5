package io.leafcast.scorer.flink.internal;

import io.leafcast.LeafcastException;
import io.leafcast.kafka.internal.offsets.Offsets;
import io.leafcast.kafka.internal.state.FolderLock;
import io.leafcast.scorer.flink.internal.connector.AbortedOutputException;
import io.leafcast.scorer.flink.internal.pipeline.Pipeline;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.run.EndPoint;
import io.leafcast.scorer.internal.run.Engine;
import io.leafcast.scorer.internal.run.ScorerRunner;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.apache.flink.util.ExceptionUtils;

/** Runs a job on Flink. */
public final class FlinkEngine implements Engine {

  /** The time that an open-ended job is given to stop before {@code --until} arrives. */
  private static final Duration HANDOVER = Duration.ofSeconds(5);

  @Override
  public String name() {
    return "flink";
  }

  @Override
  public String title() {
    return "Flink";
  }

  @Override
  public Optional<Throwable> attempt(ScorerRunner runner, Path stateDir)
      throws InterruptedException {
    ScoreJob job = runner.job();
    var pipeline = new Pipeline(job, runner.limits());
    try (FolderLock lock =
            FolderLock.tryLock(stateDir.resolve("flink"))
                .orElseThrow(() -> secondInstance(job.applicationId()));
        var events = new Offsets(job.cluster(), job.topics().events());
        var end = new EndPoint(job)) {
      pipeline.requireIdIsFree();
      // The folder is named by the topic's id, so that offsets are never applied to another topic
      // of the same name.
      var checkpoints = new Checkpoints(lock.folder().resolve("topic-" + events.topicId()));
      Optional<Throwable> failure;
      do {
        failure = runOnce(runner, pipeline, checkpoints);
      } while (failure.isEmpty() && !runner.isStopped() && !end.isReached());
      if (failure.flatMap(FlinkEngine::abortedOutput).isPresent()) {
        throw new LeafcastException(
            failure.flatMap(FlinkEngine::abortedOutput).orElseThrow().getMessage()
                + ": remove "
                + checkpoints.folder());
      }
      return failure;
    }
  }

  @Override
  public String submit(ScoreJob job, Submission submission) throws InterruptedException {
    return new RemoteCluster(submission).submit(job);
  }

  /**
   * Runs one Flink job. A source can only be bounded by offsets that already exist. So if {@code
   * --until} is in the future, an unbounded job runs until shortly before it, and a bounded job
   * finishes the rest.
   */
  private static Optional<Throwable> runOnce(
      ScorerRunner runner, Pipeline pipeline, Checkpoints checkpoints) throws InterruptedException {
    Instant until = Objects.requireNonNullElse(runner.job().until(), Instant.MAX);
    BooleanSupplier endIsNear = () -> Instant.now().plus(HANDOVER).isAfter(until);
    Pipeline.ReadMode readMode = Pipeline.ReadMode.OPEN_ENDED;
    if (checkpoints.latest().isPresent()) {
      // A checkpoint stores its job's stopping offsets, or that it had none. So it is restored only
      // to commit its output, and a new job reads on.
      readMode = Pipeline.ReadMode.RECOVERY;
    } else if (Instant.now().plus(HANDOVER.multipliedBy(2)).isAfter(until)) {
      readMode = Pipeline.ReadMode.BOUNDED;
      runner.awaitEnd(() -> Instant.now().isAfter(until));
    }
    try (var embedded = new EmbeddedJob(runner, checkpoints)) {
      return runner.isStopped()
          ? Optional.empty()
          : embedded.run(
              pipeline,
              readMode,
              readMode == Pipeline.ReadMode.OPEN_ENDED ? endIsNear : () -> false);
    } catch (InterruptedException interrupted) {
      throw interrupted;
    } catch (Exception failure) {
      return Optional.of(failure);
    }
  }

  private static Optional<AbortedOutputException> abortedOutput(Throwable failure) {
    return ExceptionUtils.findThrowable(failure, AbortedOutputException.class);
  }

  private static LeafcastException secondInstance(String applicationId) {
    return new LeafcastException(
        "a Flink scorer is already running as "
            + applicationId
            + "; Flink scales by --parallelism, not by more instances");
  }
}
