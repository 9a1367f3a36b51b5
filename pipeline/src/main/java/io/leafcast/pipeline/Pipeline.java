package io.leafcast.pipeline;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.pipeline.internal.PipelineJob;
import io.leafcast.pipeline.internal.PipelineRunner;
import io.leafcast.scorer.ScorerSettings;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.serve.ServeOptions;
import io.leafcast.service.internal.run.Engine;
import io.leafcast.service.internal.status.WebServer;
import java.time.Duration;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The whole pipeline on Kafka Streams, in threads of this JVM: the enricher once a version needs
 * it, the scorer, and the monitor. It goes by the stored settings, and several share the work.
 */
public final class Pipeline implements AutoCloseable {
  private final PipelineRunner runner;
  private @Nullable WebServer server;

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
    ServeOptions serving = options.serving();
    var job =
        new PipelineJob(
            config,
            config.flags(),
            MonitorJob.Windows.USUAL,
            Engine.Kind.KAFKA_STREAMS.word,
            options.learns(),
            null,
            false,
            kind -> options.stateDir(),
            serving == null ? null : serving.timeout());
    var pipeline = new Pipeline(new PipelineRunner(job));
    try {
      pipeline.server =
          serving == null ? null : new WebServer(serving.listening(), pipeline.runner);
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

  /** Returns the URL of the dashboard and of the routes that score, if the options gave a port. */
  public Optional<String> address() {
    return Optional.ofNullable(server).map(WebServer::address);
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

  /** Finishes the requests in flight, commits what has been done, and stops. */
  @Override
  public void close() {
    try (WebServer open = server) {
      Optional.ofNullable(open).ifPresent(WebServer::drain);
      runner.close();
    }
  }
}
