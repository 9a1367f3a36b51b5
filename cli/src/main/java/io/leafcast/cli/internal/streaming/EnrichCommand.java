package io.leafcast.cli.internal.streaming;

import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.ClusterOptions;
import io.leafcast.cli.internal.options.EngineOption;
import io.leafcast.cli.internal.options.HostOption;
import io.leafcast.cli.internal.options.ModelLocation;
import io.leafcast.cli.internal.options.StateFolder;
import io.leafcast.enrich.internal.run.EnrichJob;
import io.leafcast.enrich.internal.run.EnrichRunner;
import io.leafcast.options.internal.EnrichOptions;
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
    name = "enrich",
    description =
        "Add each event's history features, exactly once, for the versions that need them.",
    footer = {"", "Example:", "  leafcast enrich --name payments"})
@HelpLayout(
    common = {"--name", "--bootstrap-servers", "--engine", "--parallelism", "--port"},
    groups = {
      @HelpLayout.Group(
          heading = "Replaying",
          options = {"--application-id", "--from", "--until", "--allow-cold"}),
      @HelpLayout.Group(
          heading = "On a Flink cluster",
          options = {"--flink-url", "--from-savepoint", "--checkpoint-dir"})
    },
    topics = {"models", "events", "enriched", "labels", "examples"})
public final class EnrichCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Mixin EngineOption engine;

  @Option(
      names = "--state-dir",
      paramLabel = "DIR",
      defaultValue = "${env:LEAFCAST_STATE_DIR}",
      description = "Keeps the history. Default: ~/.local/state/leafcast/enrichers.")
  @Nullable String stateDir;

  @Mixin ClusterOptions cluster;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      defaultValue = "${env:LEAFCAST_ENRICH_PORT}",
      description = "Serve /metrics for Prometheus, /health and /ready here; 0 for any port.")
  @Nullable Integer port;

  @Mixin HostOption host;

  @Mixin EnrichOptions options;

  @Override
  public Integer call() throws InterruptedException {
    Optional<Engine.Submission> submission = cluster.submission(port);
    EnrichJob job = options.job(file -> new ModelLocation(file).load());
    if (submission.isPresent()) {
      spec.commandLine().getOut().println(engine.forEnriching().submit(job, submission.get()));
      return 0;
    }
    var runner =
        new EnrichRunner(job, engine.forEnriching(), StateFolder.of(stateDir, "enrichers"));
    Services.run(spec, runner, host, port);
    spec.commandLine().getErr().println("Stopped: " + runner.counts().summary());
    return 0;
  }
}
