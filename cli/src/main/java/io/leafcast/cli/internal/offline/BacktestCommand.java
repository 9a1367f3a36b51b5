package io.leafcast.cli.internal.offline;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.cli.internal.help.HelpLayout;
import io.leafcast.cli.internal.options.Outputs;
import io.leafcast.cli.internal.options.SettingFlags;
import io.leafcast.cli.internal.terminal.ProgressPrinter;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.SettingsFile;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.internal.files.AtomicFile;
import io.leafcast.report.internal.evaluation.BacktestFigures;
import io.leafcast.report.internal.html.BacktestReport;
import io.leafcast.trainer.internal.backtest.Backtest;
import io.leafcast.trainer.internal.training.LocalTraining;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

@Command(
    name = "backtest",
    description =
        "Replay past weeks as production would have: retrain, score the next period, and move on.",
    footer = {
      "",
      "Example:",
      "  leafcast backtest payments.csv --label fraud --time-column time --label-delay 1d --every"
          + " 7d"
    })
@HelpLayout(
    common = {
      "--label",
      "--time-column",
      "--every",
      "--from",
      "--label-delay",
      "--history-by",
      "--threshold",
      "--loss-column",
      "--config",
      "--report",
      "--json"
    })
public final class BacktestCommand implements Runnable {
  @Parameters(
      arity = "1..*",
      paramLabel = "DATA",
      description = "Files or folders with the same columns.")
  List<Path> files;

  @Option(
      names = "--config",
      paramLabel = "FILE",
      description = "A YAML file of settings, by their flags' names. Flags override it.")
  @Nullable Path config;

  @Option(names = "--json", description = "Print every period's figures as JSON.")
  boolean json;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Also write a page with a chart of each figure.")
  @Nullable Path report;

  private CommandSpec spec;
  private SettingFlags flags;

  @Spec
  void init(CommandSpec command) {
    spec = command;
    flags = new SettingFlags(command, Backtest.SETTINGS);
  }

  @Override
  public void run() {
    Settings settings =
        (config == null ? Settings.NONE : SettingsFile.read(config, Backtest.SETTINGS))
            .overriddenBy(flags.settings());
    if (report != null) {
      Outputs.check(
          "--report",
          report,
          Stream.of(
                  files.stream(),
                  Stream.ofNullable(config),
                  settings.all(HistorySettings.PAST).stream().map(Path::of))
              .flatMap(paths -> paths));
    }
    BacktestFigures figures;
    try (var progress = new ProgressPrinter(spec.commandLine().getErr())) {
      figures = Backtest.run(LocalTraining.open(files, settings), settings, progress);
    }
    spec.commandLine().getOut().print(json ? figures.json() + "\n" : figures.text());
    spec.commandLine().getOut().flush();
    if (report != null) {
      AtomicFile.write(report, new BacktestReport(figures).page().getBytes(UTF_8));
      spec.commandLine().getErr().println("Wrote " + report);
    }
  }
}
