package io.leafcast.cli.internal.offline;

import io.leafcast.WrongCallException;
import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.Outputs;
import io.leafcast.cli.internal.options.SettingFlags;
import io.leafcast.cli.internal.terminal.ProgressPrinter;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.SettingsFile;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.internal.messages.UserText;
import io.leafcast.trainer.internal.export.FeatureExport;
import io.leafcast.trainer.internal.training.LocalTraining;
import io.leafcast.trainer.internal.training.TrainingSettings;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "features",
    description =
        "Write rows with their history features and derived fields, for LightGBM or XGBoost to"
            + " learn from.",
    footer = {
      "",
      "Example:",
      "  leafcast features payments.csv --label fraud --time-column time --history-by card --out"
          + " train.parquet"
    })
@HelpLayout(
    common = {
      "--label",
      "--out",
      "--time-column",
      "--history-by",
      "--history",
      "--label-delay",
      "--derive",
      "--id-field",
      "--config"
    })
public final class FeaturesCommand implements Runnable {
  @Parameters(
      arity = "1..*",
      paramLabel = "DATA",
      description = "Files or folders with the same columns.")
  List<Path> files;

  @Option(
      names = "--out",
      required = true,
      paramLabel = "FILE",
      description =
          "A name that ends in .parquet or .csv. The definitions go to FILE.features, for leafcast"
              + " import --features.")
  Path out;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "A YAML file of train's settings. Flags override it.")
  @Nullable Path config;

  @Option(names = "--force", description = "Replace the file if it exists.")
  boolean force;

  private CommandSpec spec;
  private SettingFlags flags;

  @Spec
  void init(CommandSpec command) {
    spec = command;
    flags = new SettingFlags(command, FeatureExport.SETTINGS);
  }

  @Override
  public void run() {
    Settings settings =
        (config == null ? Settings.NONE : SettingsFile.read(config, TrainingSettings.GROUPS))
            .overriddenBy(flags.settings());
    Outputs.checkForData(
        "--out",
        out,
        Stream.concat(files.stream(), settings.all(HistorySettings.PAST).stream().map(Path::of)));
    // A file with definitions beside it is an earlier export.
    if (Files.exists(out) && !force && !Files.exists(FeatureExport.definitionsOf(out))) {
      throw new WrongCallException(
          out + " exists, and holds other data; name another file, or pass --force to replace it");
    }
    FeatureExport.Written written;
    try (var progress = new ProgressPrinter(spec.commandLine().getErr())) {
      written = FeatureExport.write(LocalTraining.open(files, settings), settings, out, progress);
    }
    spec.commandLine()
        .getOut()
        .format(
            Locale.ROOT,
            "Wrote %,d rows with %s to %s, and their definitions to %s%n",
            written.rows(),
            UserText.count(written.features(), "further feature"),
            out,
            written.definitions());
  }
}
