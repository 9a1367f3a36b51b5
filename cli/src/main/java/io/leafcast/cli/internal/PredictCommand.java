package io.leafcast.cli.internal;

import io.leafcast.WrongCallException;
import io.leafcast.model.internal.Attribution;
import io.leafcast.trainer.internal.cluster.Spark;
import io.leafcast.trainer.internal.cluster.SparkSettings;
import io.leafcast.trainer.internal.data.ModelTables;
import io.leafcast.trainer.internal.data.ReadSettings;
import io.leafcast.trainer.internal.report.Predictions;
import io.leafcast.trainer.internal.settings.SettingFlags;
import io.leafcast.trainer.internal.settings.Settings;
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
    sortOptions = false,
    description = "Score the rows of files: one score a row, in order, as JSON Lines.",
    footer = {"", "Example:", "  leafcast predict clicks.model today.csv > scores.jsonl"})
final class PredictCommand implements Runnable {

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
    flags = new SettingFlags(command, List.of(ReadSettings.GROUP, SparkSettings.FOR_PREDICTING));
  }

  @Override
  public void run() {
    Settings settings = flags.settings();
    Attribution.checkCount(reasons);
    if (data.isEmpty() && !settings.has(SparkSettings.FORMAT)) {
      throw new WrongCallException(
          "name the DATA to score; leafcast predict --help has an example");
    }
    var place = new ModelPlace(model, settings);
    var predictions =
        new Predictions(place.load(), place.name(), idField, withFeatures, withOneHot, reasons);
    var progress = new TrainingProgress(spec.commandLine().getErr());
    PrintWriter out = spec.commandLine().getOut();
    if (settings.get(SparkSettings.PREDICT_ENGINE).equals(SparkSettings.LOCAL)) {
      SparkSettings.refuseLocally(SparkSettings.FOR_PREDICTING, settings, "spark");
      predictions.write(
          ModelTables.open(predictions.model(), Spark.paths(data, "pass --engine spark"), settings),
          out,
          progress::warning);
    } else {
      Spark.find().predict(predictions, data, settings, out, progress);
    }
  }
}
