package io.leafcast.cli.internal.offline;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.WrongCallException;
import io.leafcast.cli.internal.options.ModelLocation;
import io.leafcast.cli.internal.options.Outputs;
import io.leafcast.cli.internal.options.SettingFlags;
import io.leafcast.cli.internal.terminal.ProgressPrinter;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.internal.files.AtomicFile;
import io.leafcast.report.internal.evaluation.Evaluation;
import io.leafcast.report.internal.evaluation.ThresholdSettings;
import io.leafcast.report.internal.html.HtmlReport;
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
    name = "evaluate",
    description = "Measure a model on labelled rows: AUC, log loss, NE, calibration and more.",
    footer = {
      "",
      "Examples:",
      "  leafcast evaluate clicks.model today.csv --report report.html",
      "  leafcast evaluate fraud.model later.csv --threshold cost=5 --loss-column amount --out"
          + " tuned.model"
    })
public final class EvaluateCommand implements Runnable {

  @Parameters(index = "0", paramLabel = "MODEL", description = "A model file.")
  String model;

  @Parameters(
      index = "1..*",
      arity = "1..*",
      paramLabel = "DATA",
      description = "Files with the model's columns and its label.")
  List<Path> files;

  @Option(names = "--json", description = "Print the figures as JSON.")
  boolean json;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Also write a page with curves, importances and rules.")
  @Nullable Path report;

  @Option(
      names = "--out",
      paramLabel = "MODEL",
      description = "Save a copy of the model with the --threshold.")
  @Nullable String out;

  private CommandSpec spec;
  private SettingFlags flags;

  @Spec
  void init(CommandSpec command) {
    spec = command;
    flags = new SettingFlags(command, Evaluation.ALL_SETTINGS);
  }

  @Override
  public void run() {
    var progress = new ProgressPrinter(spec.commandLine().getErr());
    var location = new ModelLocation(model);
    List<Path> read =
        Stream.of(
                location.local(),
                files.stream(),
                flags.settings().all(HistorySettings.PAST).stream().map(Path::of))
            .flatMap(paths -> paths)
            .toList();
    if (report != null) {
      Outputs.check("--report", report, read.stream());
    }
    ModelLocation copy = out == null ? null : new ModelLocation(out);
    if (copy != null) {
      if (!flags.settings().has(ThresholdSettings.THRESHOLD)) {
        throw new WrongCallException(
            "--out saves a copy with another threshold; give that with --threshold");
      }
      copy.checkWritable(read.stream());
    }
    Evaluation evaluation;
    try (progress) {
      evaluation =
          Evaluation.of(
              location.load(),
              progress.counting(TableSource.of(files)),
              flags.settings(),
              progress::warning);
    }
    spec.commandLine().getOut().print(json ? evaluation.json() + "\n" : evaluation.text());
    spec.commandLine().getOut().flush();
    evaluation.warnings().forEach(progress::warning);
    if (report != null) {
      AtomicFile.write(report, new HtmlReport(evaluation, location.name()).page().getBytes(UTF_8));
      progress.note("Wrote " + report);
    }
    if (copy != null) {
      copy.save(evaluation.chosen());
      progress.note("Wrote " + out);
    }
  }
}
