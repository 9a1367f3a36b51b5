package io.leafcast.benchmarks.internal;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.leafcast.benchmarks.internal.api.ApiTable;
import io.leafcast.benchmarks.internal.commands.CommandTable;
import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.benchmarks.internal.harness.Builds;
import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.benchmarks.internal.harness.LabelledFile;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.benchmarks.internal.history.HistoryBenchmark;
import io.leafcast.benchmarks.internal.history.HistoryLatency;
import io.leafcast.benchmarks.internal.history.HistoryPeers;
import io.leafcast.benchmarks.internal.history.PipelineTable;
import io.leafcast.benchmarks.internal.kernels.Kernels;
import io.leafcast.benchmarks.internal.monitor.MonitorBenchmark;
import io.leafcast.benchmarks.internal.quality.QualityTable;
import io.leafcast.benchmarks.internal.quality.TrainTable;
import io.leafcast.benchmarks.internal.serve.ServeBenchmark;
import io.leafcast.benchmarks.internal.streams.BenchmarkCluster;
import io.leafcast.benchmarks.internal.streams.JobTables;
import io.leafcast.benchmarks.internal.streams.Jobs;
import io.leafcast.benchmarks.internal.training.TrainingTimes;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.kafka.internal.records.WireFormat;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.EnumSet;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.jspecify.annotations.Nullable;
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

  private static final List<Part> QUICK =
      List.of(
          Part.KERNELS,
          Part.STREAMS,
          Part.SCORE,
          Part.ENRICH,
          Part.RUN,
          Part.TRAIN,
          Part.PEERS,
          Part.LATENCY);

  enum Part {
    KERNELS,
    API,
    COMMANDS,
    SCORE,
    ENRICH,
    RUN,
    TRAIN,
    PEERS,
    COMPRESSION,
    STREAMS,
    LATENCY,
    SWAP,
    MEMORY,
    TRAINING,
    QUALITY,
    HISTORY,
    HISTORY_LATENCY,
    HISTORY_MEMORY,
    HISTORY_TRAINING,
    MONITOR,
    SERVE
  }

  @Option(
      names = "--quick",
      description = "Only the main ratios, with the kernels on dense rows and the jobs on Avro.")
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

  @Option(
      names = "--python",
      paramLabel = "FILE",
      description = "A Python with FastAPI, Uvicorn and LightGBM, for the peer of serve.")
  @Nullable Path python;

  private final Report report = new Report(line -> (json ? System.err : System.out).println(line));

  public static void main(String[] args) {
    System.exit(
        new CommandLine(new Benchmarks()).setCaseInsensitiveEnumValuesAllowed(true).execute(args));
  }

  @Override
  public Integer call() throws Exception {
    List<Part> parts = !only.isEmpty() ? only : quick ? QUICK : List.of(Part.values());
    Path folder = Files.createTempDirectory("leafcast-benchmarks-");
    try {
      for (Part part : EnumSet.copyOf(parts)) {
        Path own = Files.createDirectory(folder.resolve(part.name()));
        measure(part, own);
        FileUtils.deleteQuietly(own.toFile());
      }
    } finally {
      FileUtils.deleteQuietly(folder.toFile());
    }
    if (json) {
      System.out.println(new ObjectMapper().writeValueAsString(report.ratios()));
    }
    return 0;
  }

  private void measure(Part part, Path folder) throws Exception {
    switch (part) {
      case KERNELS -> kernels(folder);
      case API -> ApiTable.print(trainingFiles(folder), folder, report);
      case TRAINING -> TrainingTimes.print(folder, report);
      case TRAIN -> TrainTable.print(Builds.of(release, folder), data, folder, report);
      case QUALITY ->
          QualityTable.print(Builds.of(release, folder).current(), data, folder, report);
      case HISTORY_TRAINING -> HistoryBenchmark.training(folder, report);
      default -> {
        try (var brokers = new BenchmarkCluster(folder)) {
          measureOn(brokers, part, folder);
        }
      }
    }
  }

  private void measureOn(BenchmarkCluster brokers, Part part, Path folder) throws Exception {
    Callable<CommandTable> commands =
        () ->
            new CommandTable(
                brokers, folder, trainingFiles(folder).get(0), Builds.of(release, folder));
    Callable<PipelineTable> pipeline =
        () -> new PipelineTable(brokers, folder, Builds.of(release, folder));
    Callable<JobTables> jobs =
        () -> new JobTables(new Jobs(brokers, dense(folder, 100, 6)), report);
    switch (part) {
      case COMMANDS -> commands.call().printAgainstRelease(report);
      case SCORE -> commands.call().printScoring(report);
      case ENRICH -> pipeline.call().printEnrich(report);
      case RUN -> pipeline.call().printRun(report);
      case PEERS ->
          new HistoryPeers(brokers, folder, Builds.of(release, folder).current()).print(report);
      case COMPRESSION -> commands.call().printCompression(report);
      case STREAMS ->
          jobs.call()
              .throughput(
                  quick
                      ? List.of(WireFormat.Format.AVRO)
                      : List.of(WireFormat.Format.AVRO, WireFormat.Format.JSON));
      case LATENCY -> jobs.call().latency();
      case SWAP -> jobs.call().swap(dense(folder, 500, 8));
      case MEMORY -> jobs.call().memory();
      case HISTORY -> new HistoryBenchmark(brokers, folder).print(report);
      case HISTORY_LATENCY -> new HistoryLatency(brokers, folder).print(release, report);
      case SERVE ->
          new ServeBenchmark(brokers, folder, report).print(dense(folder, 100, 6), python);
      case HISTORY_MEMORY -> new HistoryBenchmark(brokers, folder).printMemory(report);
      default -> new MonitorBenchmark(brokers, folder).print(report);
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

  private static Path dense(Path folder, int trees, int depth) throws Exception {
    return BenchmarkRows.dense(1, ROWS_TO_LEARN_FROM)
        .boost(trees, depth, folder.resolve("dense-" + trees + "-" + depth + ".json"));
  }
}
