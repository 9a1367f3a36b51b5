package io.leafcast.cli.internal.streaming;

import io.leafcast.WrongCallException;
import io.leafcast.cli.internal.options.EngineOption;
import io.leafcast.cli.internal.options.HostOption;
import io.leafcast.cli.internal.options.StateFolder;
import io.leafcast.cli.internal.terminal.Signals;
import io.leafcast.options.internal.ScoreOptions;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.run.Engine;
import io.leafcast.scorer.internal.run.ScorerRunner;
import io.leafcast.scorer.internal.run.ScorerStatus;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "score",
    description = "Score the events topic, exactly once, swapping models as they are released.",
    footer = {
      "",
      "Examples:",
      "  leafcast score --name clicks",
      "  leafcast score --name clicks --application-id audit --scores-topic audit.scores --until"
          + " now"
    })
public final class ScoreCommand implements Callable<Integer> {
  @Spec CommandSpec spec;
  @Mixin EngineOption engine;

  @Option(
      names = "--state-dir",
      paramLabel = "DIR",
      defaultValue = "${env:LEAFCAST_STATE_DIR}",
      description =
          "Keeps what a restart after a crash needs. Default: ~/.local/state/leafcast/scorers.")
  @Nullable String stateDir;

  @Option(
      names = "--flink-url",
      paramLabel = "URL",
      defaultValue = "${env:LEAFCAST_FLINK_URL}",
      description = "Submit the job to this Flink cluster, and print its id.")
  @Nullable String flinkUrl;

  @Option(
      names = "--from-savepoint",
      paramLabel = "PATH",
      description = "With --flink-url: the savepoint or checkpoint to resume from.")
  @Nullable String savepoint;

  @Option(
      names = "--checkpoint-dir",
      paramLabel = "URI",
      description = "With --flink-url: where checkpoints go. Default: as the cluster is set up.")
  @Nullable String checkpoints;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      defaultValue = "${env:LEAFCAST_SCORER_PORT}",
      description = "Serve /metrics for Prometheus, /health and /ready here; 0 for any port.")
  @Nullable Integer port;

  @Mixin HostOption host;

  @Mixin ScoreOptions options;

  @Override
  public Integer call() throws InterruptedException {
    ScoreJob job = options.job();
    if (flinkUrl != null && port != null) {
      throw new WrongCallException(
          "--port is not for --flink-url; a cluster reports through Flink's own metrics");
    }
    if (flinkUrl != null) {
      var submission = new Engine.Submission(flinkUrl, checkpoints, savepoint);
      spec.commandLine().getOut().println(engine.engine().submit(job, submission));
      return 0;
    }
    if (savepoint != null || checkpoints != null) {
      throw new WrongCallException(
          "--from-savepoint and --checkpoint-dir need --flink-url; on this machine, use"
              + " --state-dir");
    }
    var runner = new ScorerRunner(job, engine.engine(), StateFolder.of(stateDir, "scorers"));
    try (var server = port == null ? null : ScorerStatus.serve(runner, host.address, port);
        var signalHandler = Signals.onStop(runner::stop)) {
      if (server != null) {
        spec.commandLine().getErr().println("Metrics are at " + server.address() + "/metrics");
      }
      runner.run();
    }
    spec.commandLine().getErr().println("Stopped: " + runner.counts().summary());
    return 0;
  }
}
