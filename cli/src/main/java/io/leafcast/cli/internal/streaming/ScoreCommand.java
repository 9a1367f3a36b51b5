package io.leafcast.cli.internal.streaming;

import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.ClusterOptions;
import io.leafcast.cli.internal.options.EngineOption;
import io.leafcast.cli.internal.options.HostOption;
import io.leafcast.cli.internal.options.StateFolder;
import io.leafcast.cli.internal.terminal.ProgressPrinter;
import io.leafcast.options.internal.ScoreOptions;
import io.leafcast.scorer.internal.config.ScoreJob;
import io.leafcast.scorer.internal.run.ScorerRunner;
import io.leafcast.service.internal.run.Engine;
import java.util.Optional;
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
@HelpLayout(
    common = {
      "--name",
      "--bootstrap-servers",
      "--engine",
      "--id-field",
      "--with-features",
      "--until",
      "--parallelism",
      "--port"
    },
    groups = {
      @HelpLayout.Group(
          heading = "Reading events",
          options = {"--id-from-key", "--event-root", "--enriched"}),
      @HelpLayout.Group(
          heading = "What a score holds",
          options = {"--with-one-hot", "--without-leaves", "--reasons", "--format"}),
      @HelpLayout.Group(
          heading = "Replaying",
          options = {"--application-id", "--scores-topic", "--from", "--use"}),
      @HelpLayout.Group(
          heading = "On a Flink cluster",
          options = {"--flink-url", "--from-savepoint", "--checkpoint-dir"})
    },
    topics = {"models", "events", "enriched", "scores", "dead-letters"})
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

  @Mixin ClusterOptions cluster;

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
    Optional<Engine.Submission> submission = cluster.submission(port);
    if (submission.isPresent()) {
      spec.commandLine().getOut().println(engine.forScoring().submit(job, submission.get()));
      return 0;
    }
    var runner = new ScorerRunner(job, engine.forScoring(), StateFolder.of(stateDir, "scorers"));
    try (var progress = new ProgressPrinter(spec.commandLine().getErr())) {
      runner.reportTo((done, total) -> progress.count("events", done, total));
      Services.run(spec, runner, host, port);
    }
    spec.commandLine().getErr().println("Stopped: " + runner.counts().summary());
    return 0;
  }
}
