package io.leafcast.cli.internal;

import io.leafcast.model.Model;
import io.leafcast.model.internal.Attribution;
import io.leafcast.trainer.internal.data.ModelTables;
import io.leafcast.trainer.internal.data.ReadSettings;
import io.leafcast.trainer.internal.report.Predictions;
import io.leafcast.trainer.internal.settings.SettingFlags;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "predict",
    sortOptions = false,
    description = "Score the rows of files: one score a row, in order, as JSON Lines.",
    footer = {"", "Example:", "  leafcast predict clicks.model today.csv > scores.jsonl"})
final class PredictCommand implements Runnable {

  @Parameters(index = "0", paramLabel = "MODEL", description = "A model file.")
  Path model;

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "DATA",
      description = "Files with the model's columns, in any order.")
  List<Path> files;

  @Option(
      names = "--id-field",
      paramLabel = "COL",
      description = "The column for eventId. Default: the row's number, from 1.")
  @Nullable String idField;

  @Option(names = "--with-features", description = "Copy the row's cells into its score.")
  boolean withFeatures;

  @Option(names = "--with-one-hot", description = "Add the leaves' one-hot positions.")
  boolean withOneHot;

  @Option(
      names = "--reasons",
      paramLabel = "K",
      description = "Add the K columns that moved each score most.")
  int reasons;

  private CommandSpec spec;
  private SettingFlags flags;

  @Spec
  void init(CommandSpec command) {
    spec = command;
    flags = new SettingFlags(command, List.of(ReadSettings.GROUP));
  }

  @Override
  public void run() {
    String name = String.valueOf(model.getFileName());
    Attribution.checkCount(reasons);
    Model loaded = Model.load(model);
    new Predictions(loaded, name, idField, withFeatures, withOneHot, reasons)
        .write(
            ModelTables.open(loaded, files, flags.settings()),
            spec.commandLine().getOut(),
            new TrainingProgress(spec.commandLine().getErr())::warning);
  }
}
