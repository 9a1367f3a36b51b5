package io.leafcast.cli.internal.streaming;

import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.terminal.Signals;
import io.leafcast.options.internal.ContentOptions;
import io.leafcast.options.internal.EventOptions;
import io.leafcast.options.internal.KafkaOptions;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.serve.ServeOptions;
import io.leafcast.serve.internal.ServeRunner;
import io.leafcast.service.internal.status.WebServer;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "serve",
    description = "Answer HTTP requests with the scores that the log will hold.",
    footer = {
      "",
      "Example:",
      "  leafcast serve --name payments",
      "  curl localhost:8000/v1/score --json '{\"id\": 17, \"amount\": 25}'"
    })
@HelpLayout(
    common = {
      "--name",
      "--bootstrap-servers",
      "--port",
      "--host",
      "--timeout",
      "--token-file",
      "--keystore"
    },
    groups = {
      @HelpLayout.Group(
          heading = "Reading events, where the pipeline has stored no settings",
          options = {"--id-field", "--id-from-key", "--event-root"}),
      @HelpLayout.Group(
          heading = "What an answer holds",
          options = {"--with-features", "--with-one-hot", "--without-leaves", "--reasons"})
    },
    topics = {"models", "events", "enriched", "scores", "labels"})
public final class ServeCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      defaultValue = "${env:LEAFCAST_SERVE_PORT:-8000}",
      description = "For scores, labels, /metrics, /health and /ready; 0 for any. Default: 8000.")
  int port;

  @Mixin ServingOptions serving;
  @Mixin EventOptions events;
  @Mixin ContentOptions content;
  @Mixin KafkaOptions kafka;

  @Override
  public Integer call() throws InterruptedException {
    ServeOptions options = serving.on(port);
    ServeRunner.requireGuarded(options.listening());
    var runner =
        new ServeRunner(
            ScorerConfig.of(kafka.deployment()).with(events.values()).with(content.content()),
            options.timeout());
    PrintWriter err = spec.commandLine().getErr();
    try (var server = new WebServer(options.listening(), runner);
        var signalHandler =
            Signals.onStop(
                () -> {
                  server.drain();
                  runner.stop();
                })) {
      err.println("Listening on " + server.address());
      runner.whenFirstReady(
          () -> err.println("Ready to score at " + server.address() + "/v1/score"));
      runner.run();
    }
    err.println("Stopped: " + runner.summary());
    return 0;
  }
}
