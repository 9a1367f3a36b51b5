package io.leafcast.pipeline;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.pipeline.internal.PipelineJob;
import io.leafcast.pipeline.internal.PipelineRunner;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.service.internal.run.Engine;
import io.leafcast.service.internal.status.StatusServer;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The whole pipeline on Kafka Streams, in threads of this JVM: the enricher once a version needs
 * it, the scorer, and the monitor. It goes by the stored settings, and several share the work.
 */
public final class Pipeline implements AutoCloseable {
  private final PipelineRunner runner;
  private @Nullable StatusServer server;

  private Pipeline(PipelineRunner runner) {
    this.runner = runner;
  }

  /**
   * Starts the stages, and returns without waiting for them to be ready.
   *
   * @param scoring names the pipeline and its brokers, and says what the scores hold
   * @throws LeafcastException if no broker answers, or the first model is refused
   */
  public static Pipeline start(ScorerSettings scoring, PipelineOptions options)
      throws InterruptedException {
    ScorerConfig config = scoring.scoring();
    JavaTerms.run(config.cluster()::checkReachable);
    var job =
        new PipelineJob(
            config,
            config.flags(),
            MonitorJob.Windows.USUAL,
            Engine.Kind.KAFKA_STREAMS.word,
            options.learns(),
            null,
            false,
            kind -> options.stateDir());
    var pipeline = new Pipeline(new PipelineRunner(job));
    try {
      Integer port = options.port();
      pipeline.server = port == null ? null : new StatusServer("127.0.0.1", port, pipeline.runner);
      pipeline.runner.start(options.model(), ProgressListener.SILENT);
      return pipeline;
    } catch (InterruptedException | RuntimeException failure) {
      pipeline.close();
      if (failure instanceof LeafcastException ours) {
        throw JavaTerms.reworded(ours);
      }
      throw failure;
    }
  }

  /** Returns whether events are being scored. */
  public boolean isReady() {
    return runner.isReady();
  }

  /** Returns the dashboard's URL, if the options gave a port. */
  public Optional<String> address() {
    return Optional.ofNullable(server).map(StatusServer::address);
  }

  /**
   * Waits up to a time, and returns whether the pipeline has been closed.
   *
   * @throws LeafcastException if scoring has ended on a failure that a restart cannot mend
   */
  public boolean await(Duration time) throws InterruptedException {
    try {
      return runner.await(time);
    } catch (LeafcastException failure) {
      throw JavaTerms.reworded(failure);
    }
  }

  /** Commits what has been done, and stops. */
  @Override
  public void close() {
    try (StatusServer open = server) {
      runner.close();
    }
  }
}
