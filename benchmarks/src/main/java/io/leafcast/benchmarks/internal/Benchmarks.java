package io.leafcast.benchmarks.internal;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.benchmarks.internal.history.HistoryBenchmark;
import io.leafcast.benchmarks.internal.kernels.Contender;
import io.leafcast.benchmarks.internal.kernels.Kernels;
import io.leafcast.benchmarks.internal.monitor.MonitorBenchmark;
import io.leafcast.benchmarks.internal.quality.QualityTable;
import io.leafcast.benchmarks.internal.streams.BenchmarkCluster;
import io.leafcast.benchmarks.internal.streams.Job;
import io.leafcast.benchmarks.internal.streams.Jobs;
import io.leafcast.benchmarks.internal.training.TrainingTimes;
import io.leafcast.kafka.internal.records.WireFormat;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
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

  private final Map<String, Double> ratios = new LinkedHashMap<>();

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
      if (parts.stream()
          .anyMatch(List.of(Part.STREAMS, Part.LATENCY, Part.SWAP, Part.MEMORY)::contains)) {
        try (var benchmarkCluster = new BenchmarkCluster(folder)) {
          jobs(parts, new Jobs(benchmarkCluster, dense(folder, 100, 6)), folder);
        }
      }
      if (parts.contains(Part.HISTORY) || parts.contains(Part.HISTORY_TRAINING)) {
        history(parts, Files.createDirectory(folder.resolve("history")));
      }
      if (parts.contains(Part.MONITOR)) {
        Path own = Files.createDirectory(folder.resolve("monitor"));
        try (var benchmarkCluster = new BenchmarkCluster(own)) {
          new MonitorBenchmark(benchmarkCluster, own).print(line -> print("%s", line));
        }
      }
      if (parts.contains(Part.TRAINING)) {
        training(folder);
      }
      if (parts.contains(Part.QUALITY)) {
        print("%nNormalized entropy; trees and seconds at low, normal and high effort%n");
        QualityTable.print(data, folder, line -> print("%s", line));
      }
    } finally {
      FileUtils.deleteQuietly(folder.toFile());
    }
    if (json) {
      System.out.println(new ObjectMapper().writeValueAsString(ratios));
    }
    return 0;
  }

  private void kernels(Path folder) throws Exception {
    print(
        "Nanoseconds a row, on one thread%n%n| Model | %s | Bytes for a row |%n|---|%s---|",
        String.join(" | ", Contender.NAMES), "---|".repeat(Contender.NAMES.size()));
    for (boolean dense : quick || !Files.exists(criteo) ? List.of(true) : List.of(true, false)) {
      for (int[] shape : SHAPES) {
        Path model =
            dense
                ? dense(folder, shape[0], shape[1])
                : BenchmarkRows.criteo(criteo)
                    .boost(shape[0], shape[1], folder.resolve("criteo.json"));
        Map<String, Double> nanos = Kernels.measure(model, dense ? null : criteo, Contender.NAMES);
        ToDoubleFunction<String> of = name -> requireNonNull(nanos.get(name));
        String name = (dense ? "Dense" : "Criteo") + shape[0] + "x" + shape[1];
        print(
            "| %s | %s | %.0f |",
            name,
            Contender.NAMES.stream()
                .map(each -> String.format(Locale.ROOT, "%,.0f", of.applyAsDouble(each)))
                .collect(Collectors.joining(" | ")),
            of.applyAsDouble("rowBytes"));
        String suffix = name.equals("Dense100x6") ? "" : name;
        for (String ours : List.of("row", "block")) {
          put(
              ours + "VsPredictLeaf" + suffix,
              of.applyAsDouble("predictLeaf") / of.applyAsDouble(ours));
          put(ours + "VsInplace" + suffix, of.applyAsDouble("inplace") / of.applyAsDouble(ours));
        }
        put(
            "rowVsBestPeer" + suffix,
            Contender.NAMES.stream().skip(2).mapToDouble(of).min().orElseThrow()
                / of.applyAsDouble("row"));
      }
    }
  }

  private void jobs(List<Part> parts, Jobs jobs, Path folder) throws Exception {
    if (parts.contains(Part.STREAMS)) {
      print(
          "%nEvents a second, exactly once, on one thread%n%n| Engine | Format | Leafcast | Ceiling"
              + " | Hand-made |%n|---|---|---|---|---|");
      for (WireFormat.Format format :
          quick
              ? List.of(WireFormat.Format.AVRO)
              : List.of(WireFormat.Format.AVRO, WireFormat.Format.JSON)) {
        for (String engine : Jobs.ENGINES) {
          throughput(jobs, engine, format);
        }
      }
    }
    if (parts.contains(Part.LATENCY)) {
      print(
          "%nMilliseconds from event to score%n%n| Engine | Committed p50 | p99 | Uncommitted p50 |"
              + " p99 |%n|---|---|---|---|---|");
      for (String engine : Jobs.ENGINES) {
        print(
            "| %s | %s |",
            engine,
            jobs.latency(engine).stream().map(String::valueOf).collect(Collectors.joining(" | ")));
      }
    }
    if (parts.contains(Part.SWAP)) {
      List<Jobs.Interval> both = jobs.swap(dense(folder, 500, 8));
      print("%nQuiet: %s%nA swap every 5 s: %s", both.get(0), both.get(1));
      put("swappingVsQuiet", both.get(1).eventsASecond() / both.get(0).eventsASecond());
    }
    if (parts.contains(Part.MEMORY)) {
      for (String engine : Jobs.ENGINES) {
        print(
            "%nMiB alive after each 2,000,000 events in a heap of 256, on %s: %s",
            engine, jobs.memory(engine));
      }
    }
  }

  private void throughput(Jobs jobs, String engine, WireFormat.Format format) throws Exception {
    String name =
        (engine.equals("flink") ? "flink" : "streams")
            + "Vs%s"
            + (format == WireFormat.Format.JSON ? "Json" : "");
    double ours = jobs.rate(Job.Kind.LEAFCAST, engine, format);
    double ceiling = jobs.rate(Job.Kind.CEILING, engine, format);
    double handMade = jobs.rate(Job.Kind.HAND_MADE, engine, format);
    put(name.formatted("Ceiling"), ours / ceiling);
    put(name.formatted("HandMade"), ours / handMade);
    print("| %s | %s | %,.0f | %,.0f | %,.0f |", engine, format, ours, ceiling, handMade);
  }

  private void history(List<Part> parts, Path folder) throws Exception {
    try (var benchmarkCluster = new BenchmarkCluster(folder)) {
      var history = new HistoryBenchmark(benchmarkCluster, folder, line -> print("%s", line));
      print("%nHistory features, exactly once, on one thread%n");
      if (parts.contains(Part.HISTORY)) {
        history.latency();
        history.stream();
      }
      if (parts.contains(Part.HISTORY_TRAINING)) {
        history.training();
      }
    }
  }

  private void training(Path folder) throws Exception {
    TrainingTimes times = TrainingTimes.measure(folder);
    print(
        "%nSeconds to train %d trees on 1,000,000 rows of 40: Leafcast %.0f, XGBoost's trees alone"
            + " %.0f, Spark's GBT and LR %s%.0f",
        times.trees(),
        times.leafcast(),
        times.xgboost(),
        times.sparkEnded() ? "" : "more than ",
        times.spark());
    put(
        "trainingVsSpark" + (times.sparkEnded() ? "" : "AtLeast"),
        times.spark() / times.leafcast());
    put("trainingTimeOverXgboosts", times.leafcast() / times.xgboost());
  }

  private static Path dense(Path folder, int trees, int depth) throws Exception {
    Path file = folder.resolve("dense-" + trees + "-" + depth + ".json");
    return Files.exists(file)
        ? file
        : BenchmarkRows.dense(1, ROWS_TO_LEARN_FROM).boost(trees, depth, file);
  }

  private void put(String name, double ratio) {
    ratios.put(name, Math.round(100 * ratio) / 100.0);
  }

  @SuppressWarnings("AnnotateFormatMethod") // That annotation is not among the dependencies.
  private void print(String format, Object... values) {
    (json ? System.err : System.out).println(String.format(Locale.ROOT, format, values));
  }
}
