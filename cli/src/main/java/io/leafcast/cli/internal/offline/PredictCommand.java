package io.leafcast.cli.internal.offline;

import io.leafcast.WrongCallException;
import io.leafcast.cli.internal.options.ModelLocation;
import io.leafcast.cli.internal.options.SettingFlags;
import io.leafcast.cli.internal.terminal.ProgressPrinter;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.binding.ModelTables;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.file.RemoteFiles;
import io.leafcast.data.internal.file.StandardOutput;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.ValueSettings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.history.internal.files.LocalHistory;
import io.leafcast.model.internal.reasons.Attribution;
import io.leafcast.report.internal.predictions.Predictions;
import io.leafcast.trainer.internal.spark.SparkEngine;
import io.leafcast.trainer.internal.spark.SparkSettings;
import java.io.PrintWriter;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "predict",
    description = "Score the rows of files: one score a row, in order, as JSON Lines.",
    footer = {"", "Example:", "  leafcast predict clicks.model today.csv > scores.jsonl"})
public final class PredictCommand implements Runnable {

  @Parameters(index = "0", paramLabel = "MODEL", description = "A model file.")
  String model;

  @Parameters(
      index = "1..*",
      arity = "0..*",
      paramLabel = "DATA",
      description =
          "Files with the model's columns, in any order. On Spark also URIs, table:NAME or a JDBC"
              + " URL.")
  List<String> data = List.of();

  @Option(
      names = "--id-field",
      paramLabel = "COL",
      description =
          "The column for eventId, by which a history also tells repeats. Default: the row's"
              + " number, from 1.")
  @Nullable String idField;

  @Option(names = "--with-features", description = "Copy the row's cells into its score.")
  boolean withFeatures;

  @Option(names = "--with-one-hot", description = "Add the leaves' one-hot positions.")
  boolean withOneHot;

  @Option(names = "--without-leaves", description = "Leave each score's list of leaves empty.")
  boolean withoutLeaves;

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
    flags =
        new SettingFlags(
            command,
            List.of(
                ReadSettings.GROUP,
                AbsentColumns.GROUP,
                ValueSettings.FOR_SCORING,
                HistorySettings.FOR_SCORING,
                SparkSettings.FOR_PREDICTING));
  }

  @Override
  public void run() {
    Settings settings = flags.settings().with(HistorySettings.ID_FIELD, idField);
    Attribution.checkCount(reasons);
    if (data.isEmpty() && !settings.has(SparkSettings.FORMAT)) {
      throw new WrongCallException(
          "name the DATA to score; leafcast predict --help has an example");
    }
    var location = new ModelLocation(model, settings);
    var predictions =
        new Predictions(
            ModelTables.withTimeFormats(location.load(), settings),
            new Predictions.Content(
                location.name(), idField, withFeatures, withOneHot, reasons, withoutLeaves),
            AbsentColumns.of(settings));
    try (var progress = new ProgressPrinter(spec.commandLine().getErr())) {
      predict(predictions, settings, progress);
    }
  }

  private void predict(Predictions predictions, Settings settings, ProgressPrinter progress) {
    PrintWriter out = spec.commandLine().getOut();
    if (settings.get(SparkSettings.PREDICT_ENGINE).equals(SparkSettings.LOCAL)) {
      SparkSettings.refuseLocally(SparkSettings.FOR_PREDICTING, settings, "spark");
      Table table =
          ModelTables.open(
              predictions.model(), RemoteFiles.paths(data, "pass --engine spark"), settings);
      // A bar would get in the way of scores, or of a filter's output, on the same terminal.
      Table shown =
          ProgressPrinter.isOutputATerminal() || StandardOutput.isPipe()
              ? table
              : progress.counting(table);
      predictions.write(
          LocalHistory.toScore(predictions.model(), shown, settings, progress::warning),
          out,
          progress::warning);
    } else {
      SparkEngine.find().predict(predictions, data, settings, out, progress);
    }
  }
}
