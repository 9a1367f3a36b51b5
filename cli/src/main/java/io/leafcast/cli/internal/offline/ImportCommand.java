package io.leafcast.cli.internal.offline;

import io.leafcast.cli.internal.options.ModelLocation;
import io.leafcast.cli.internal.options.SettingFlags;
import io.leafcast.cli.internal.terminal.ProgressPrinter;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.SourceReader;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.model.Model;
import io.leafcast.report.internal.inspection.Inspection;
import java.nio.file.Path;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "import",
    description =
        "Convert a model of XGBoost, LightGBM or Spark ML. It then scores as its source does.",
    footer = {"", "Example:", "  leafcast import xgboost.json --out clicks.model"})
public final class ImportCommand implements Runnable {
  @Parameters(
      paramLabel = "SOURCE",
      description =
          "XGBoost's JSON or UBJ, LightGBM's text file, or a folder, zip or tar archive that Spark,"
              + " SynapseML, MLflow or SageMaker saved.")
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
    var progress = new ProgressPrinter(spec.commandLine().getErr());
    var location = new ModelLocation(out, settings);
    location.checkWritable(
        Stream.concat(Stream.of(Path.of(source)), ImportSettings.files(settings)));
    Model model = SourceReader.model(source, settings, progress);
    location.save(model);
    progress.note("Wrote " + out);
    var inspection = new Inspection(model);
    spec.commandLine().getOut().print(json ? inspection.json() + "\n" : inspection.text());
  }
}
