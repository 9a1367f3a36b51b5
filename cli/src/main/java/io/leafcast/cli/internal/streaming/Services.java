package io.leafcast.cli.internal.streaming;

import io.leafcast.cli.internal.options.HostOption;
import io.leafcast.cli.internal.terminal.Signals;
import io.leafcast.service.internal.run.Runner;
import io.leafcast.service.internal.status.WebServer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Model.CommandSpec;

/** Runs a command that lasts until a signal stops it. */
final class Services {
  private Services() {}

  /** Runs the service, with its routes served for as long as it lasts if {@code port} is given. */
  static void run(CommandSpec spec, Runner runner, HostOption host, @Nullable Integer port)
      throws InterruptedException {
    try (var server = port == null ? null : new WebServer(host.address, port, runner);
        var signalHandler = Signals.onStop(runner::stop)) {
      if (server != null) {
        spec.commandLine().getErr().println("Metrics are at " + server.address() + "/metrics");
      }
      runner.run();
    }
  }
}
