package io.leafcast.cli.internal.streaming;

import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.HostOption;
import io.leafcast.cli.internal.options.LabelOptions;
import io.leafcast.cli.internal.options.StateFolder;
import io.leafcast.cli.internal.options.WindowOptions;
import io.leafcast.cli.internal.terminal.Signals;
import io.leafcast.kafka.internal.offsets.ApplicationIds;
import io.leafcast.kafka.internal.topics.Deployment;
import io.leafcast.monitor.internal.Monitor;
import io.leafcast.monitor.internal.context.MonitorJob;
import io.leafcast.monitor.internal.dashboard.Dashboard;
import io.leafcast.options.internal.FormatOptions;
import io.leafcast.options.internal.KafkaOptions;
import io.leafcast.service.internal.status.WebServer;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "monitor",
    description =
        "Join scores with labels, measure each version's quality and drift, and serve the"
            + " dashboard.",
    footer = {"", "Example:", "  leafcast monitor --name clicks --label-wait 10m"})
@HelpLayout(
    common = {
      "--name",
      "--bootstrap-servers",
      "--label-wait",
      "--window",
      "--unlabelled",
      "--second-label",
      "--port"
    },
    groups = {
      @HelpLayout.Group(
          heading = "Running several instances",
          options = {"--application-id", "--parallelism", "--join-partitions"})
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
public final class MonitorCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--port",
      paramLabel = "PORT",
      defaultValue = "${env:LEAFCAST_MONITOR_PORT:-8080}",
      description = "For the dashboard, /metrics, /health and /ready; 0 for any. Default: 8080.")
  int port;

  @Mixin HostOption host;

  @Option(
      names = "--state-dir",
      paramLabel = "DIR",
      defaultValue = "${env:LEAFCAST_STATE_DIR}",
      description =
          "Keeps the waiting scores and labels. Default: ~/.local/state/leafcast/monitors.")
  @Nullable String stateDir;

  @Option(
      names = "--application-id",
      paramLabel = "ID",
      description = "Shared by the instances of one monitor. Default: leafcast-monitor-NAME.")
  @Nullable String applicationId;

  @Option(
      names = "--scorer-id",
      paramLabel = "ID",
      defaultValue = "${env:LEAFCAST_APPLICATION_ID}",
      description =
          "The scorer's application id, whose progress labels wait for. Default: leafcast-NAME.")
  @Nullable String scorerId;

  @Option(names = "--parallelism", paramLabel = "N", description = "Threads. Default: 1.")
  int threads = 1;

  @Mixin LabelOptions labels;
  @Mixin WindowOptions windows;
  @Mixin FormatOptions format;
  @Mixin KafkaOptions kafka;

  @Override
  public Integer call() throws InterruptedException {
    Deployment deployment = kafka.deployment();
    String name = deployment.topics().name();
    var job =
        new MonitorJob(
            deployment,
            Objects.requireNonNullElse(applicationId, ApplicationIds.ofMonitor(name)),
            Objects.requireNonNullElse(scorerId, ApplicationIds.ofScorer(name)),
            labels.values(),
            windows.windows(),
            format.format(kafka),
            threads);
    var monitor = new Monitor(job, StateFolder.of(stateDir, "monitors"));
    try (var dashboard = new Dashboard(monitor);
        var server = new WebServer(host.address, port, dashboard);
        var signalHandler = Signals.onStop(monitor::stop)) {
      spec.commandLine().getErr().println("The dashboard is at " + server.address());
      monitor.run();
    }
    spec.commandLine()
        .getErr()
        .format(
            Locale.ROOT,
            "Stopped: %,d scores and %,d labels read, %,d examples written%n",
            monitor.counts().scores.sum(),
            monitor.counts().labels.sum(),
            monitor.counts().examples.sum());
    return 0;
  }
}
