package io.leafcast.benchmarks.internal;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.benchmarks.internal.api.ApiTable;
import io.leafcast.benchmarks.internal.commands.CommandTable;
import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.benchmarks.internal.harness.LabelledFile;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.benchmarks.internal.history.HistoryBenchmark;
import io.leafcast.benchmarks.internal.kernels.Kernels;
import io.leafcast.benchmarks.internal.monitor.MonitorBenchmark;
import io.leafcast.benchmarks.internal.quality.QualityTable;
import io.leafcast.benchmarks.internal.streams.BenchmarkCluster;
import io.leafcast.benchmarks.internal.streams.JobTables;
import io.leafcast.benchmarks.internal.streams.Jobs;
import io.leafcast.benchmarks.internal.training.TrainingTimes;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.kafka.internal.records.WireFormat;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command behind {@code benchmarks/run}. */
@Command(
    name = "benchmarks/run",
    mixinStandardHelpOptions = true,
    description = "Measures Leafcast beside its peers.")
public final class Benchmarks implements Callable<Integer> {
  private static final int[][] SHAPES = {{100, 6}, {500, 4}, {500, 8}};
  private static final int ROWS_TO_LEARN_FROM = 50_000;

  enum Part {
    KERNELS,
    API,
    COMMANDS,
    COMPRESSION,
    STREAMS,
    LATENCY,
    SWAP,
    MEMORY,
    TRAINING,
    QUALITY,
    HISTORY,
    HISTORY_TRAINING,
    MONITOR
  }

  @Option(names = "--quick", description = "Only the kernels on dense rows, and the jobs on Avro.")
  boolean quick;

  @Option(
      names = "--json",
      description = "Print the ratios as one JSON object, and the tables to stderr.")
  boolean json;

  @Option(
      names = "--only",
      split = ",",
      paramLabel = "PART",
      description = "Some of: ${COMPLETION-CANDIDATES}.")
  List<Part> only = List.of();

  @Option(
      names = "--criteo",
      paramLabel = "FILE",
      description = "Criteo's clicks, with a column Label.")
  Path criteo = ChildJvm.ROOT.resolve("../shared/data/criteo/clicks-45k.csv");

  @Option(
      names = "--data",
      paramLabel = "FOLDER",
      description = "The public data sets of the quality table.")
  Path data = ChildJvm.ROOT.resolve("../shared/data");

  @Option(
      names = "--release",
      paramLabel = "COMMIT",
      defaultValue = "${sys:leafcast.released}",
      description = "The commit whose commands this build's are timed against.")
  String release;

  private final Report report = new Report(line -> (json ? System.err : System.out).println(line));

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Benchmarks()).setCaseInsensitiveEnumValuesAllowed(true).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    List<Part> parts =
        !only.isEmpty()
            ? only
            : quick ? List.of(Part.KERNELS, Part.STREAMS) : List.of(Part.values());
    Path folder = Files.createTempDirectory("leafcast-benchmarks-");
    try {
      if (parts.contains(Part.KERNELS)) {
        kernels(folder);
      }
      if (parts.contains(Part.API)) {
        ApiTable.print(trainingFiles(folder), folder, report);
      }
      onABroker(parts, List.of(Part.COMMANDS, Part.COMPRESSION), folder, this::commands);
      onABroker(
          parts, List.of(Part.STREAMS, Part.LATENCY, Part.SWAP, Part.MEMORY), folder, this::jobs);
      onABroker(parts, List.of(Part.HISTORY, Part.HISTORY_TRAINING), folder, this::history);
      onABroker(
          parts,
          List.of(Part.MONITOR),
          folder,
          (wanted, brokers, own) -> new MonitorBenchmark(brokers, own).print(report::line));
      if (parts.contains(Part.TRAINING)) {
        training(folder);
      }
      if (parts.contains(Part.QUALITY)) {
        report.line("\nNormalized entropy; trees and seconds at low, normal and high effort\n");
        QualityTable.print(data, folder, report::line);
      }
    } finally {
      FileUtils.deleteQuietly(folder.toFile());
    }
    if (json) {
      System.out.println(new ObjectMapper().writeValueAsString(report.ratios()));
    }
    return 0;
  }

  private interface BrokerParts {
    void run(List<Part> wanted, BenchmarkCluster brokers, Path folder) throws Exception;
  }

  /** Gives some parts a broker and a folder of their own, if any of them is wanted. */
  private static void onABroker(List<Part> wanted, List<Part> some, Path folder, BrokerParts parts)
      throws Exception {
    if (wanted.stream().anyMatch(some::contains)) {
      Path own = Files.createDirectory(folder.resolve(some.get(0).name()));
      try (var brokers = new BenchmarkCluster(own)) {
        parts.run(wanted, brokers, own);
      }
      FileUtils.deleteQuietly(own.toFile());
    }
  }

  private void kernels(Path folder) throws Exception {
    Kernels.startTable(report);
    for (int[] shape : SHAPES) {
      String name = "Dense" + shape[0] + "x" + shape[1];
      Path model = dense(folder, shape[0], shape[1]);
      Kernels.print(name, name.equals("Dense100x6") ? "" : name, model, null, report);
    }
    if (!quick && Files.exists(criteo)) {
      Path model = BenchmarkRows.criteo(criteo).boost(100, 6, folder.resolve("criteo.json"));
      Kernels.print("Criteo100x6", "Criteo100x6", model, criteo, report);
    }
  }

  /** Criteo's clicks where they are at hand, and then generated ones. */
  private List<LabelledFile> trainingFiles(Path folder) {
    Path generated = folder.resolve("clicks.csv");
    ClickStream.write(generated, 1, ROWS_TO_LEARN_FROM, false);
    return Stream.of(
            new LabelledFile("Criteo", criteo, "Label"),
            new LabelledFile("Generated", generated, ClickStream.LABEL))
        .filter(each -> Files.exists(each.file()))
        .toList();
  }

  private void commands(List<Part> parts, BenchmarkCluster brokers, Path folder) throws Exception {
    var commands = new CommandTable(brokers, folder, trainingFiles(folder).get(0), release);
    if (parts.contains(Part.COMMANDS)) {
      commands.printAgainstRelease(report);
    }
    if (parts.contains(Part.COMPRESSION)) {
      commands.printCompression(report);
    }
  }

  private void jobs(List<Part> parts, BenchmarkCluster brokers, Path folder) throws Exception {
    var tables = new JobTables(new Jobs(brokers, dense(folder, 100, 6)), report);
    if (parts.contains(Part.LATENCY)) {
      tables.latency();
    }
    if (parts.contains(Part.SWAP)) {
      tables.swap(dense(folder, 500, 8));
    }
    if (parts.contains(Part.STREAMS)) {
      tables.throughput(
          quick
              ? List.of(WireFormat.Format.AVRO)
              : List.of(WireFormat.Format.AVRO, WireFormat.Format.JSON));
    }
    if (parts.contains(Part.MEMORY)) {
      tables.memory();
    }
  }

  private void history(List<Part> parts, BenchmarkCluster brokers, Path folder) throws Exception {
    var history = new HistoryBenchmark(brokers, folder, report::line);
    report.line("\nHistory features, exactly once, on one thread\n");
    if (parts.contains(Part.HISTORY)) {
      history.latency();
      history.stream();
    }
    if (parts.contains(Part.HISTORY_TRAINING)) {
      history.training();
    }
  }

  private void training(Path folder) throws Exception {
    TrainingTimes times = TrainingTimes.measure(folder);
    report.table(
        "Seconds to train " + times.trees() + " trees on 1,000,000 rows of 40 numbers",
        List.of("Leafcast", "XGBoost's trees alone", "Spark's GBT and LR"));
    report.row(
        List.of(
            Math.round(times.leafcast()),
            Math.round(times.xgboost()),
            (times.sparkEnded() ? "" : "more than ") + Math.round(times.spark())));
    report.ratio(
        "trainingVsSpark" + (times.sparkEnded() ? "" : "AtLeast"),
        times.spark() / times.leafcast());
    report.ratio("trainingTimeOverXgboosts", times.leafcast() / times.xgboost());
  }

  private static Path dense(Path folder, int trees, int depth) throws Exception {
    Path file = folder.resolve("dense-" + trees + "-" + depth + ".json");
    return Files.exists(file)
        ? file
        : BenchmarkRows.dense(1, ROWS_TO_LEARN_FROM).boost(trees, depth, file);
  }
}
