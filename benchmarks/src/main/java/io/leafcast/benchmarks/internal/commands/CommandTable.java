package io.leafcast.benchmarks.internal.commands;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.benchmarks.internal.harness.Builds;
import io.leafcast.benchmarks.internal.harness.LabelledFile;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.benchmarks.internal.harness.Spread;
import io.leafcast.benchmarks.internal.streams.BenchmarkCluster;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Times whole commands from their launcher's start to their end, for this build's archive and the
 * last release's. The release trains the model, so that both can read it.
 */
public final class CommandTable {
  private static final int ROWS = 1_000_000;
  private static final int EVENTS = 2 * ROWS;
  private static final List<Output> OUTPUTS =
      Stream.of("uncompressed", "lz4", "zstd")
          .flatMap(codec -> Stream.of(new Output(codec, true), new Output(codec, false)))
          .toList();

  private final BenchmarkCluster brokers;
  private final Path folder;
  private final Path model;
  private final Path rows;
  private final Builds builds;
  private int runs;
  private long bytesOfAScore;

  private record Output(String codec, boolean hasLeaves) {}

  /** Trains the model, and fills the events topic. */
  public CommandTable(BenchmarkCluster brokers, Path folder, LabelledFile data, Builds builds)
      throws IOException, InterruptedException {
    this.brokers = brokers;
    this.folder = folder;
    this.builds = builds;
    model = folder.resolve("trained.model");
    rows = repeated(data.file(), folder.resolve("rows.csv"));
    run(builds.released(), "train", data.file(), "--label", data.label(), "--out", model);
    onKafka(builds.released(), "timed", "publish", model);
    onKafka(builds.current(), "timed", "send", rows, rows);
  }

  public void printAgainstRelease(Report report) throws IOException, InterruptedException {
    Builds.startTable(report, "Seconds for whole commands, on 1,000,000 rows");
    builds.compare(report, "help", launcher -> run(launcher, "--help"));
    builds.compare(report, "predict", launcher -> run(launcher, "predict", model, rows));
    builds.compare(report, "evaluate", launcher -> run(launcher, "evaluate", model, rows));
    builds.compare(report, "send", this::send);
  }

  public void printScoring(Report report) throws IOException, InterruptedException {
    Builds.startTable(report, "Seconds to score 2,000,000 events on four partitions");
    builds.compare(report, "streams", launcher -> score(launcher, "--engine=kafka-streams"));
    builds.compare(report, "flink", launcher -> score(launcher, "--engine=flink"));
  }

  /** The settings take turns, so that a change in the machine's speed meets them all. */
  public void printCompression(Report report) throws IOException, InterruptedException {
    report.table(
        "Scoring 2,000,000 events on Kafka Streams",
        List.of("compression.type", "Leaves", "Seconds", "Bytes on disk for a score"));
    var seconds = new HashMap<Output, List<Double>>();
    for (int start = 1; start <= Spread.STARTS; start++) {
      for (Output output : OUTPUTS) {
        brokers.create(nextRun(), Map.of("compression.type", output.codec()));
        List<Double> all = seconds.computeIfAbsent(output, first -> new ArrayList<>());
        all.add(score(builds.current(), "--without-leaves=" + !output.hasLeaves()));
        if (start == Spread.STARTS) {
          report.row(
              List.of(
                  output.codec(),
                  output.hasLeaves() ? "yes" : "no",
                  Spread.of(all).text(1),
                  bytesOfAScore));
        }
      }
    }
  }

  private String nextRun() {
    return "run" + runs;
  }

  private double send(Path launcher) throws IOException, InterruptedException {
    String name = "sent" + runs++;
    onKafka(builds.released(), name, "publish", model);
    double seconds = onKafka(launcher, name, "send", rows);
    brokers.delete(name + ".events");
    return seconds;
  }

  private double score(Path launcher, String... flags) throws IOException, InterruptedException {
    String id = nextRun();
    runs++;
    Stream<String> own =
        Stream.of(
            "score",
            "--application-id=" + id,
            "--scores-topic=" + id,
            "--state-dir=" + folder.resolve("state"),
            "--from=0",
            "--until=now");
    double seconds = onKafka(launcher, "timed", Stream.concat(own, Stream.of(flags)).toArray());
    String log = Files.readString(folder.resolve("err"));
    if (!log.contains("Stopped: 2,000,000 scored")) {
      throw new IllegalStateException("not every event was scored:\n" + log);
    }
    bytesOfAScore = brokers.bytesOnDisk(id) / EVENTS;
    brokers.delete(id);
    return seconds;
  }

  private double onKafka(Path launcher, String name, Object... args)
      throws IOException, InterruptedException {
    return run(
        Stream.of(
                Stream.of(launcher),
                Stream.of(args),
                Stream.of("--name", name, "--bootstrap-servers", brokers.cluster))
            .flatMap(words -> words)
            .toArray());
  }

  /** Returns the seconds that a command took. Its output goes to the files out and err. */
  private double run(Object... command) throws IOException, InterruptedException {
    Files.deleteIfExists(folder.resolve("out"));
    var builder =
        new ProcessBuilder(Stream.of(command).map(String::valueOf).toList())
            .redirectOutput(folder.resolve("out").toFile())
            .redirectError(folder.resolve("err").toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("LEAFCAST_"));
    long start = System.nanoTime();
    if (builder.start().waitFor() != 0) {
      throw new IOException(
          builder.command() + " failed:\n" + Files.readString(folder.resolve("err")));
    }
    return (System.nanoTime() - start) / 1e9;
  }

  private static Path repeated(Path source, Path file) throws IOException {
    List<String> lines = Files.readAllLines(source);
    try (Writer out = Files.newBufferedWriter(file, UTF_8)) {
      out.write(lines.get(0) + "\n");
      for (int row = 0; row < ROWS; row++) {
        out.write(lines.get(1 + row % (lines.size() - 1)) + "\n");
      }
    }
    return file;
  }
}
