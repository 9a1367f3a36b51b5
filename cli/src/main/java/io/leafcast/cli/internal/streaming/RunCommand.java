package io.leafcast.cli.internal.streaming;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.broker.internal.EmbeddedBroker;
import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.EngineOption;
import io.leafcast.cli.internal.options.ModelLocation;
import io.leafcast.cli.internal.options.PipelineSettingOptions;
import io.leafcast.cli.internal.options.StateFolder;
import io.leafcast.cli.internal.options.WindowOptions;
import io.leafcast.cli.internal.terminal.ProgressPrinter;
import io.leafcast.cli.internal.terminal.Signals;
import io.leafcast.internal.messages.UserText;
import io.leafcast.kafka.internal.clients.Cluster;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.kafka.internal.topics.TopicSetup;
import io.leafcast.model.Model;
import io.leafcast.modeltopic.internal.settings.SettingValues;
import io.leafcast.options.internal.ContentOptions;
import io.leafcast.options.internal.FormatOptions;
import io.leafcast.options.internal.KafkaOptions;
import io.leafcast.pipeline.internal.PipelineJob;
import io.leafcast.pipeline.internal.PipelineRunner;
import io.leafcast.scorer.internal.config.ScorerConfig;
import io.leafcast.serve.ServeOptions;
import io.leafcast.service.internal.status.WebServer;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "run",
    description =
        "Run the whole pipeline in one process: history, scores, HTTP, the monitor and its"
            + " dashboard.",
    footer = {
      "",
      "Examples:",
      "  leafcast run fraud.model --embedded --id-field id",
      "  leafcast run --name payments --learn"
    })
@HelpLayout(
    common = {
      "--name",
      "--bootstrap-servers",
      "--embedded",
      "--learn",
      "--engine",
      "--port",
      "--state-dir"
    },
    groups = {
      @HelpLayout.Group(
          heading = "Scoring over HTTP",
          options = {"--host", "--timeout", "--token-file", "--keystore"}),
      @HelpLayout.Group(
          heading = "Settings, which are stored where the pipeline has none",
          options = {
            "--id-field",
            "--id-from-key",
            "--event-root",
            "--label-wait",
            "--unlabelled",
            "--second-label",
            "--keep"
          }),
      @HelpLayout.Group(
          heading = "What a score holds",
          options = {
            "--with-features",
            "--with-one-hot",
            "--without-leaves",
            "--reasons",
            "--format"
          })
    },
    topics = {
      "models",
      "events",
      "enriched",
      "scores",
      "dead-letters",
      "labels",
      "examples",
      "metrics"
    })
public final class RunCommand implements Callable<Integer> {
  private static final Pattern LOOPBACK =
      Pattern.compile("(?:localhost|127\\.0\\.0\\.1):(\\d{1,5})");

  @Spec CommandSpec spec;

  @Parameters(
      arity = "0..1",
      paramLabel = "MODEL",
      description = "A model file, which is published if nothing is live.")
  @Nullable String file;

  @Option(
      names = "--embedded",
      description =
          "Start a broker inside, at --bootstrap-servers. Its topics are kept in --state-dir.")
  boolean embedded;

  @Option(names = "--learn", description = "Run the online learner too.")
  boolean learns;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      defaultValue = "${env:LEAFCAST_PORT:-8080}",
      description =
          "For scores, the dashboard, /metrics, /health and /ready; 0 for any. Default: 8080.")
  int port;

  @Option(
      names = "--state-dir",
      paramLabel = "DIR",
      defaultValue = "${env:LEAFCAST_STATE_DIR}",
      description = "Keeps the state of every stage. Default: ~/.local/state/leafcast.")
  @Nullable String stateDir;

  @Option(
      names = "--parallelism",
      paramLabel = "N",
      defaultValue = "${env:LEAFCAST_PARALLELISM}",
      description =
          "Threads, for the history and for the scores. Default: 1 for the history, and for the"
              + " scores one for each partition, up to the cores.")
  @Nullable Integer parallelism;

  @Option(
      names = "--allow-cold",
      description = "Rebuild the history even if retention has removed events that it needs.")
  boolean allowCold;

  @Mixin EngineOption engine;
  @Mixin ServingOptions serving;
  @Mixin PipelineSettingOptions settings;
  @Mixin ContentOptions content;
  @Mixin WindowOptions windows;
  @Mixin FormatOptions format;
  @Mixin KafkaOptions kafka;

  @Override
  public Integer call() throws InterruptedException {
    Model model = file == null ? null : new ModelLocation(file).load();
    Deployment deployment = kafka.deployment();
    ServeOptions options = serving.on(port);
    // Every mistake in the call is reported before a broker is started.
    PipelineJob job =
        new PipelineJob(
            new ScorerConfig(
                deployment,
                SettingValues.NONE,
                null,
                content.content(),
                format.format(kafka),
                null),
            settings.values(),
            windows.windows(),
            engine.forScoring().kind().word,
            learns,
            parallelism,
            allowCold,
            kind -> StateFolder.of(stateDir, kind),
            options.timeout());
    var progress = new ProgressPrinter(spec.commandLine().getErr());
    var runner = new PipelineRunner(job);
    try (var server = new WebServer(options.listening(), runner);
        var signalHandler =
            Signals.onStop(
                () -> {
                  server.drain();
                  runner.stop();
                });
        var broker = embedded ? startBroker(deployment.cluster(), progress) : null;
        runner) {
      if (embedded && parallelism == null) {
        // One thread needs no more than one partition, and with one no later history needs a
        // shuffle.
        TopicSetup.prepare(deployment.cluster(), deployment.topics(), true);
      }
      runner.start(model, progress);
      progress.note("The dashboard is at " + server.address());
      if (options.listening().isOpenToAll()) {
        progress.note(
            "Beyond loopback, scoring over HTTP is off until LEAFCAST_TOKEN or --token-file gives a"
                + " token");
      } else if (runner.awaitServing()) {
        progress.note("Ready to score at " + server.address() + "/v1/score");
      }
      runner.await(Duration.ofMillis(Long.MAX_VALUE));
    }
    progress.note("Stopped: " + runner.counts().summary());
    return 0;
  }

  private EmbeddedBroker startBroker(Cluster cluster, ProgressPrinter progress) {
    Matcher address = LOOPBACK.matcher(cluster.toString());
    if (!address.matches() || Integer.parseInt(address.group(1)) == 0) {
      throw new WrongCallException(
          "--embedded starts a broker on this machine, so --bootstrap-servers must be one address"
              + " such as localhost:9092, not "
              + UserText.quote(cluster.toString()));
    }
    Path folder =
        (stateDir == null ? StateFolder.defaultFolder() : Path.of(stateDir)).resolve("broker");
    try {
      EmbeddedBroker broker = EmbeddedBroker.start(folder, Integer.parseInt(address.group(1)));
      progress.note(
          "Kafka is listening on "
              + broker.bootstrapServers()
              + ", and keeps its topics in "
              + folder);
      return broker;
    } catch (LeafcastException failure) {
      throw new LeafcastException(
          String.valueOf(failure.getMessage())
              .replace("use it or", "leave out --embedded to use it, or")
              .replace("--port", "--bootstrap-servers")
              .replace("--dir", "--state-dir"),
          failure);
    }
  }
}
