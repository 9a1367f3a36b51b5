package io.leafcast.cli.internal;

import io.leafcast.model.Model;
import io.leafcast.trainer.internal.imports.ImportSettings;
import io.leafcast.trainer.internal.imports.Importer;
import io.leafcast.trainer.internal.report.Inspection;
import io.leafcast.trainer.internal.settings.SettingFlags;
import io.leafcast.trainer.internal.settings.Settings;
import java.nio.file.Path;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "import",
    sortOptions = false,
    abbreviateSynopsis = true,
    description =
        "Convert a model of XGBoost, LightGBM or Spark ML. It then scores as its source does.",
    footer = {"", "Example:", "  leafcast import xgboost.json --out clicks.model"})
final class ImportCommand implements Runnable {
  @Parameters(
      paramLabel = "SOURCE",
      description =
          "XGBoost's JSON or UBJ, LightGBM's text file, or a folder or zip that Spark saved.")
  String source;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "MODEL",
      description = "Where to write the model.")
  String out;

  @Option(names = "--json", description = "Print the model's description as JSON.")
  boolean json;

  private CommandSpec spec;
  private SettingFlags flags;

  @Spec
  void init(CommandSpec command) {
    spec = command;
    flags = new SettingFlags(command, ImportSettings.FOR_IMPORT);
  }

  @Override
  public void run() {
    Settings settings = flags.settings();
    var progress = new TrainingProgress(spec.commandLine().getErr());
    var place = new ModelPlace(out, settings);
    place.checkWritable(Stream.concat(Stream.of(Path.of(source)), ImportSettings.files(settings)));
    var model = new Model(Importer.read(source, settings, progress).model(source, settings));
    place.save(model);
    progress.note("Wrote " + out);
    var inspection = new Inspection(model);
    spec.commandLine().getOut().print(json ? inspection.json() + "\n" : inspection.text());
  }
}
