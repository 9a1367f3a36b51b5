package io.leafcast.cli.internal;

import io.leafcast.WrongCallException;
import io.leafcast.cli.internal.demo.Demo;
import io.leafcast.cli.internal.demo.Material;
import io.leafcast.trainer.TrainingOptions;
import io.leafcast.trainer.internal.data.Table;
import io.leafcast.trainer.internal.sample.ClickStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.apache.kafka.common.errors.InterruptException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "demo",
    description = "See it all in a minute: train, publish, score a stream, swap and roll back.",
    footer = {
      "",
      "Examples:",
      "  leafcast demo",
      "  leafcast demo --data clicks.csv --label clicked"
    })
final class DemoCommand implements Callable<Integer> {
  @Spec CommandSpec spec;

  @Option(
      names = "--data",
      paramLabel = "FILE",
      description = "Your own rows. Default: generated clicks.")
  @Nullable Path file;

  @Option(names = "--label", paramLabel = "COL", description = "The column of --data to predict.")
  @Nullable String label;

  @Option(
      names = "--keep-running",
      description = "Leave the broker, the scorer and the events running.")
  boolean keepRunning;

  @Mixin EngineOption engine;
  @Mixin ColumnOptions columns;
  @Mixin DataOptions data;

  @Override
  public Integer call() throws IOException {
    if ((file == null) != (label == null)) {
      throw new WrongCallException(
          "--data and --label go together; give both, or neither for generated clicks");
    }
    Table table = file == null ? null : data.open(List.of(file));
    TrainingOptions training = columns.training(label == null ? ClickStream.LABEL : label);
    var demo = new Demo(engine.engine(), training, spec.commandLine().getOut());
    try (var listening = Signals.onStop(Thread.currentThread()::interrupt)) {
      demo.run(table == null ? Material::generate : folder -> Material.split(table), keepRunning);
    } catch (InterruptedException | InterruptException stopped) {
      spec.commandLine().getErr().println("Stopped.");
    }
    return 0;
  }
}
