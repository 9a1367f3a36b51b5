package io.leafcast.enrich.flink.internal;

import io.leafcast.enrich.internal.run.EnrichEngine;
import io.leafcast.enrich.internal.run.EnrichJob;
import io.leafcast.enrich.internal.run.EnrichRunner;
import io.leafcast.kafka.internal.state.FolderLock;
import io.leafcast.kafka.internal.state.Folders;
import io.leafcast.service.flink.internal.Checkpoints;
import io.leafcast.service.flink.internal.LocalCluster;
import io.leafcast.service.flink.internal.RemoteCluster;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import org.apache.flink.api.common.JobID;
import org.apache.flink.configuration.CheckpointingOptions;
import org.apache.flink.configuration.Configuration;
import org.apache.flink.configuration.CoreOptions;
import org.apache.flink.configuration.MemorySize;
import org.apache.flink.core.execution.RecoveryClaimMode;
import org.apache.flink.runtime.jobgraph.JobGraph;
import org.apache.flink.runtime.jobgraph.SavepointRestoreSettings;
import org.apache.flink.runtime.jobmaster.JobResult;
import org.apache.flink.streaming.api.environment.StreamExecutionEnvironment;
import org.apache.kafka.common.errors.TimeoutException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the enricher on a Flink cluster inside this JVM, with its state and its checkpoints in a
 * folder.
 */
public final class FlinkEnrichEngine implements EnrichEngine {
  private static final Logger LOG = LoggerFactory.getLogger(FlinkEnrichEngine.class);
  private static final Duration TIME_TO_STOP = Duration.ofSeconds(20);

  @Override
  public Kind kind() {
    return Kind.FLINK;
  }

  @Override
  public String submit(EnrichJob job, Submission submission) throws InterruptedException {
    return new RemoteCluster(submission)
        .submit(job.applicationId(), false, env -> EnrichPipeline.addToCluster(env, job));
  }

  @Override
  public Optional<Throwable> attempt(EnrichRunner runner) throws InterruptedException {
    EnrichJob job = runner.job();
    Optional<FolderLock> turn = runner.awaitSoleTurn();
    if (turn.isEmpty()) {
      return Optional.empty();
    }
    String key = UUID.randomUUID().toString();
    OperatorSetup.COUNTS_BY_RUN.put(key, runner.counts());
    try (FolderLock held = turn.get()) {
      return run(runner, held.folder(), new OperatorSetup(job, runner.limits(), null, key));
    } catch (InterruptedException interrupted) {
      throw interrupted;
    } catch (Exception failure) {
      return Optional.of(failure);
    } finally {
      OperatorSetup.COUNTS_BY_RUN.remove(key);
    }
  }

  private static Optional<Throwable> run(EnrichRunner runner, Path folder, OperatorSetup setup)
      throws Exception {
    var checkpoints = new Checkpoints(folder.resolve("checkpoints"));
    Path working = folder.resolve("working");
    Folders.delete(working);
    Configuration settings =
        new Configuration()
            .set(CheckpointingOptions.CHECKPOINTS_DIRECTORY, LocalCluster.uri(checkpoints.folder()))
            .set(
                CoreOptions.TMP_DIRS, Files.createDirectories(working).toAbsolutePath().toString());
    int threads = runner.job().threads();
    try (var cluster =
        new LocalCluster(folder, threads, MemorySize.ofMebiBytes(48 + 16L * threads), settings)) {
      StreamExecutionEnvironment env = cluster.newEnvironment();
      EnrichPipeline.add(env, setup, runner.session().plan());
      JobGraph graph = env.getStreamGraph().getJobGraph();
      checkpoints
          .latest()
          .ifPresent(
              latest ->
                  graph.setSavepointRestoreSettings(
                      SavepointRestoreSettings.forPath(
                          LocalCluster.uri(latest), false, RecoveryClaimMode.NO_CLAIM)));
      cluster.flink.start();
      JobID id = cluster.flink.submitJob(graph).get().getJobID();
      CompletableFuture<JobResult> result = cluster.flink.requestJobResult(id);
      if (runner.await(() -> result.isDone() || cluster.isRunning(id)) && !result.isDone()) {
        runner.announce();
        runner.await(result::isDone);
      }
      if (result.isDone()) {
        return LocalCluster.failure(result.get());
      }
      try {
        cluster.flink.triggerCheckpoint(id).get(TIME_TO_STOP.toSeconds(), TimeUnit.SECONDS);
      } catch (ExecutionException | TimeoutException none) {
        LOG.debug("No last checkpoint was taken, so the next start redoes a little more", none);
      }
      return Optional.empty();
    }
  }
}
