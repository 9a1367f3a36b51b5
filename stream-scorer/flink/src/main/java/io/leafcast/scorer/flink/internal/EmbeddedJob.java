package io.leafcast.scorer.flink.internal;

import io.leafcast.kafka.internal.state.Folders;
import io.leafcast.scorer.flink.internal.pipeline.ScoringFunction;
import io.leafcast.scorer.flink.internal.pipeline.ScoringGraph;
import io.leafcast.scorer.internal.run.ScorerRunner;
import io.leafcast.service.flink.internal.LocalCluster;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.configuration.StateRecoveryOptions;
import org.apache.flink.core.execution.SavepointFormatType;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobmaster.JobResult;

/**
 * One job on a Flink cluster inside this JVM, from its start to its end. Its checkpoints stay in
 * memory, since the committed offsets say all that a restart needs.
 */
final class EmbeddedJob implements AutoCloseable {

  private static final Duration TIME_TO_COMMIT = Duration.ofSeconds(10);

  /**
   * Each checkpoint commits the scores. In memory one costs so little that they can be frequent.
   */
  private static final Duration CHECKPOINT_INTERVAL = Duration.ofMillis(150);

  private final ScorerRunner runner;

  /** Takes the savepoint with which Flink stops a job. Nothing reads it. */
  private final Path savepoints;

  private final LocalCluster cluster;
  private final String key = UUID.randomUUID().toString();
  private boolean running;

  EmbeddedJob(ScorerRunner runner, Path folder) {
    this.runner = runner;
    savepoints = folder.resolve("stopping-" + UUID.randomUUID());
    // The job is one chain with no keyed state, so it needs almost no network or managed memory.
    cluster =
        new LocalCluster(
            folder,
            runner.threads(),
            MemorySize.ofMebiBytes(4),
            new Configuration()
                .set(CheckpointingOptions.CHECKPOINTING_INTERVAL, CHECKPOINT_INTERVAL));
    ScoringFunction.COUNTS_BY_RUN.put(key, runner.counts());
  }

  /** Runs until the job ends by itself, the run is stopped, or the condition holds. */
  Optional<Throwable> run(
      ScoringGraph scoring, ScoringGraph.ReadMode readMode, BooleanSupplier enough)
      throws Exception {
    return run(
        graph(scoring, readMode, new Configuration()),
        id -> isRunning(id) && enough.getAsBoolean());
  }

  /** Restores a checkpoint, commits what it left open, and reads nothing. */
  Optional<Throwable> finish(ScoringGraph scoring, Path checkpoint) throws Exception {
    Configuration restore =
        new Configuration().set(StateRecoveryOptions.SAVEPOINT_PATH, LocalCluster.uri(checkpoint));
    return run(graph(scoring, ScoringGraph.ReadMode.RECOVERY, restore), id -> false);
  }

  @Override
  public void close() throws IOException {
    ScoringFunction.COUNTS_BY_RUN.remove(key);
    cluster.close();
    Folders.delete(savepoints);
  }

  private JobGraph graph(
      ScoringGraph scoring, ScoringGraph.ReadMode readMode, Configuration settings)
      throws InterruptedException {
    var env = cluster.newEnvironment();
    env.configure(settings);
    scoring.addTo(env, readMode, key);
    return env.getStreamGraph().getJobGraph();
  }

  private Optional<Throwable> run(JobGraph graph, Predicate<JobID> enough) throws Exception {
    cluster.flink.start();
    JobID id = cluster.flink.submitJob(graph).get().getJobID();
    CompletableFuture<JobResult> result = cluster.flink.requestJobResult(id);
    runner.awaitEnd(() -> result.isDone() || enough.test(id));
    if (!result.isDone() && !stop(id, result)) {
      return Optional.of(new TimeoutException("the job did not stop in time"));
    }
    return LocalCluster.failure(result.get());
  }

  private boolean isRunning(JobID id) {
    if (!running) {
      running = cluster.isRunning(id);
      if (running) {
        runner.announce();
      }
    }
    return running;
  }

  /**
   * Stops the job with a savepoint, which commits its output, as soon as its tasks are running.
   * Returns false if it does not stop in time.
   */
  private boolean stop(JobID id, CompletableFuture<JobResult> result) throws InterruptedException {
    long deadline = System.nanoTime() + TIME_TO_COMMIT.toNanos();
    CompletableFuture<String> savepoint = null;
    while (System.nanoTime() < deadline) {
      if ((savepoint == null || savepoint.isCompletedExceptionally()) && isRunning(id)) {
        savepoint =
            cluster.flink.stopWithSavepoint(
                id, LocalCluster.uri(savepoints), false, SavepointFormatType.CANONICAL);
      }
      try {
        result.get(100, TimeUnit.MILLISECONDS);
        return true;
      } catch (ExecutionException | TimeoutException notYet) {
        // The job has not ended yet, so the loop tries again.
      }
    }
    return false;
  }
}
