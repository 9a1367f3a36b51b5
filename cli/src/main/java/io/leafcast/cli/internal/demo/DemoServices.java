package io.leafcast.cli.internal.demo;

import io.leafcast.ProgressListener;
import io.leafcast.broker.internal.EmbeddedBroker;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.modeltopic.internal.settings.PipelineSetting;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.pipeline.internal.PipelineJob;
import io.leafcast.pipeline.internal.PipelineRunner;
import io.leafcast.scorer.internal.config.ScoreContent;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.scorer.internal.run.ScoreEngine;
import io.leafcast.service.internal.status.WebServer;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;

/** A demo's own broker, and the pipeline that runs on it in the background. */
final class DemoServices implements AutoCloseable {
  static final String NAME = "demo";

  private static final Duration WINDOW = Duration.ofSeconds(2);

  /** The demo trains and streams on the same cores. */
  private static final Duration TIMEOUT = Duration.ofSeconds(5);

  /** Every event carries its final label, so nothing has to wait for one. */
  private static final SettingValues SETTINGS =
      SettingValues.NONE
          .with(PipelineSetting.LABEL_WAIT, WINDOW)
          .with(PipelineSetting.UNLABELLED, "skip")
          .with(PipelineSetting.SECOND_LABEL, "ignore");

  final Deployment deployment;
  final PipelineRunner pipeline;

  private final EmbeddedBroker broker;
  private final WebServer server;

  DemoServices(Path folder, ScoreEngine engine, int reasons, PrintWriter out) {
    broker = EmbeddedBroker.start(folder.resolve("broker"), 0);
    deployment =
        Deployment.of(new Cluster(Map.of(Cluster.SERVERS, broker.bootstrapServers())), NAME);
    out.format("1. A Kafka broker is running on %s.%n", deployment.cluster());
    out.println("   The demo brings its own, and leaves nothing behind.");
    ScoreContent content =
        ScoreContent.USUAL.with(ScoreContent.Part.FEATURES, true).withReasons(reasons);
    pipeline =
        new PipelineRunner(
            new PipelineJob(
                ScorerConfig.of(deployment).with(content),
                SETTINGS,
                new MonitorJob.Windows(WINDOW, 1, Duration.ZERO),
                engine.kind().word,
                false,
                null,
                false,
                kind -> folder.resolve(kind),
                TIMEOUT));
    server = new WebServer("127.0.0.1", 0, pipeline);
  }

  static <T> Future<T> inBackground(Callable<T> work) {
    var task = new FutureTask<>(work);
    var thread = new Thread(task, "leafcast-demo");
    thread.setDaemon(true);
    thread.start();
    return task;
  }

  static <T> T result(Future<T> work) throws InterruptedException {
    try {
      return work.get();
    } catch (ExecutionException failed) {
      throw failed.getCause() instanceof RuntimeException thrown
          ? thrown
          : new IllegalStateException(failed);
    }
  }

  void start() throws InterruptedException {
    pipeline.start(null, ProgressListener.SILENT);
  }

  String address() {
    return server.address();
  }

  /** Throws if scoring has failed. */
  void check() throws InterruptedException {
    pipeline.await(Duration.ZERO);
  }

  @Override
  public void close() {
    // Ctrl-C interrupts this thread, and the services must still be stopped in full.
    Thread.interrupted();
    try (broker;
        server) {
      pipeline.close();
    }
  }
}
