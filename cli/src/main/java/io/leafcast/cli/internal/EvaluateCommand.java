package io.leafcast.cli.internal;

import io.leafcast.model.Model;
import io.leafcast.trainer.internal.report.Scoreboard;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "evaluate",
    sortOptions = false,
    description = "Measure a model on labelled rows: AUC, log loss, NE and calibration.",
    footer = {"", "Example:", "  leafcast evaluate clicks.model yesterday.csv"})
final class EvaluateCommand implements Runnable {
  @Spec CommandSpec spec;

  @Parameters(index = "0", paramLabel = "MODEL", description = "A model file.")
  Path model;

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "DATA",
      description = "Files with the model's columns and its label.")
  List<Path> files;

  @Option(names = "--json", description = "Print the figures as JSON.")
  boolean json;

  @Mixin DataOptions data;

  @Override
  public void run() {
    var progress = new TrainingProgress(spec.commandLine().getErr());
    Scoreboard board = Scoreboard.evaluate(Model.load(model), data.open(files), progress::warning);
    spec.commandLine().getOut().print(json ? board.json() + "\n" : board.table());
  }
}
