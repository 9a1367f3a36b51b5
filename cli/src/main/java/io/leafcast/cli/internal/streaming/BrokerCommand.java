package io.leafcast.cli.internal.streaming;

import io.leafcast.broker.internal.EmbeddedBroker;
import io.leafcast.cli.internal.options.StateFolder;
import io.leafcast.cli.internal.terminal.Signals;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "broker",
    description = "Run a Kafka broker on this machine, for trying things out.",
    footer = {"", "Example:", "  leafcast broker --port 9092 --dir kafka-data"})
public final class BrokerCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(names = "--port", paramLabel = "PORT", description = "0 takes a free one. Default: 9092.")
  int port = 9092;

  @Option(
      names = "--dir",
      paramLabel = "DIR",
      description = "Keeps the topics between runs. Default: ~/.local/state/leafcast/broker.")
  @Nullable Path dir;

  @Override
  public Integer call() throws InterruptedException {
    Path folder = dir == null ? StateFolder.defaultFolder().resolve("broker") : dir;
    var stopped = new CountDownLatch(1);
    try (var signalHandler = Signals.onStop(stopped::countDown);
        var broker = EmbeddedBroker.start(folder, port)) {
      spec.commandLine().getOut().println("Kafka is listening on " + broker.bootstrapServers());
      spec.commandLine()
          .getErr()
          .println("Its topics are kept in " + folder + ". Ctrl-C stops it.");
      stopped.await();
    }
    return 0;
  }
}
