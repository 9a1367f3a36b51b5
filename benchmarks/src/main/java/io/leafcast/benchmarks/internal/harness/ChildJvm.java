package io.leafcast.benchmarks.internal.harness;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A child JVM, whose results are the lines of its standard output. */
public final class ChildJvm implements AutoCloseable {
  public static final Path ROOT = Path.of(System.getProperty("leafcast.root", "."));

  private final Process process;
  private final BufferedReader lines;
  private final Path log;
  private final long started = System.nanoTime();

  private ChildJvm(List<?> command) throws IOException {
    log = Files.createTempFile("leafcast-benchmark-", ".log");
    var builder =
        new ProcessBuilder(command.stream().map(String::valueOf).toList())
            .redirectError(log.toFile());
    builder.environment().keySet().removeIf(name -> name.startsWith("LEAFCAST_"));
    process = builder.start();
    lines = process.inputReader(UTF_8);
    Runtime.getRuntime().addShutdownHook(new Thread(process::destroyForcibly));
  }

  private ChildJvm(String classPath, List<String> options, String main, Object... args)
      throws IOException {
    this(
        Stream.of(
                List.of(
                    Path.of(System.getProperty("java.home"), "bin", "java"),
                    "--add-opens=java.base/java.util=ALL-UNNAMED",
                    "-cp",
                    classPath),
                options,
                List.of(main),
                List.of(args))
            .flatMap(List::stream)
            .toList());
  }

  /** Starts a command as a user does, by a launcher. A list among the words is spread out. */
  public static ChildJvm launched(Path launcher, Object... words) throws IOException {
    return new ChildJvm(
        Stream.concat(
                Stream.of(launcher),
                Stream.of(words)
                    .flatMap(
                        word -> word instanceof List<?> list ? list.stream() : Stream.of(word)))
            .toList());
  }

  /** Starts one of the benchmarks' own classes, without Spark. */
  public static ChildJvm of(List<String> options, Class<?> main, Object... args)
      throws IOException {
    return new ChildJvm(classPath("benchmarks"), options, main.getName(), args);
  }

  /** Starts the leafcast command, with both engines. */
  public static ChildJvm leafcast(List<String> options, Object... args) throws IOException {
    return new ChildJvm(
        classPath("cli") + ":" + classPath("benchmarks"),
        options,
        "io.leafcast.cli.internal.Leafcast",
        args);
  }

  /** Starts the command of a release that has been built into a folder. */
  public static ChildJvm released(Path home, List<String> options, Object... args)
      throws IOException {
    return new ChildJvm(home + "/lib/*", options, "io.leafcast.cli.internal.Leafcast", args);
  }

  /** Builds a released commit if need be, and returns its folder. */
  public static Path buildRelease(String commit) throws IOException {
    return Path.of(outputOf(ROOT.resolve("config/released/build").toString(), commit).strip());
  }

  /** Runs the leafcast command to its end, and returns the seconds that it took. */
  public static double timed(List<String> options, Object... args)
      throws IOException, InterruptedException {
    return leafcast(options, args).seconds("");
  }

  /** Waits for its end, and returns the seconds since its start. It must have said the text. */
  public double seconds(String said) throws IOException, InterruptedException {
    try (ChildJvm ending = this) {
      ending.lines.transferTo(Writer.nullWriter());
      int code = process.waitFor();
      double seconds = (System.nanoTime() - started) / 1e9;
      if (code != 0 || !Files.readString(log).contains(said)) {
        throw failure();
      }
      return seconds;
    }
  }

  /** Starts one of the benchmarks' classes on Spark's class path. */
  public static ChildJvm onSpark(String main, Object... args) throws IOException {
    return new ChildJvm(
        ROOT
            + "/benchmarks/target/classes:"
            + ROOT
            + "/trainer/spark/target/classes:"
            + ROOT
            + "/trainer/spark/target/spark-jars/*",
        List.of("-Xmx6g", "@" + ROOT + "/trainer/spark/src/main/jvm/spark.options"),
        main,
        args);
  }

  public String line() throws IOException {
    String line = lines.readLine();
    if (line == null) {
      throw failure();
    }
    return line;
  }

  /** The CPU time of all its threads so far. It must still be running. */
  public Duration cpuTime() {
    return process.info().totalCpuDuration().orElseThrow();
  }

  /** The MiB of its heap that are in use after a full collection. */
  public long liveHeap() throws IOException {
    String histogram =
        outputOf(
                Path.of(System.getProperty("java.home"), "bin", "jcmd").toString(),
                Long.toString(process.pid()),
                "GC.class_histogram")
            .strip();
    return Long.parseLong(histogram.substring(histogram.lastIndexOf(' ') + 1)) >> 20;
  }

  /** The MiB of memory that it occupies. */
  public long resident() throws IOException {
    return Long.parseLong(outputOf("ps", "-o", "rss=", "-p", Long.toString(process.pid())).strip())
        >> 10;
  }

  /** Waits for the JVM, and returns whether it ended in time. Throws if it ended with a failure. */
  public boolean endsWithin(Duration time) throws InterruptedException, IOException {
    boolean ended = process.waitFor(time.toMillis(), TimeUnit.MILLISECONDS);
    if (ended && process.exitValue() != 0) {
      throw failure();
    }
    return ended;
  }

  /** Lets a moment pass, and throws if one of the services has ended. */
  public static void requireRunning(List<ChildJvm> services)
      throws IOException, InterruptedException {
    for (ChildJvm service : services) {
      if (service.endsWithin(Duration.ofMillis(200 / services.size()))) {
        throw service.failure();
      }
    }
  }

  @Override
  public void close() throws IOException {
    process.destroyForcibly().onExit().join();
    Files.delete(log);
  }

  static String outputOf(String... command) throws IOException {
    Process process =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    if (process.onExit().join().exitValue() != 0) {
      throw new IOException(command[0] + " failed");
    }
    return output;
  }

  private IOException failure() throws IOException {
    return new IOException("a child JVM ended:\n" + Files.readString(log));
  }

  private static String classPath(String module) throws IOException {
    return ROOT.resolve(module + "/target/classes")
        + ":"
        + Files.readString(ROOT.resolve(module + "/target/classpath"));
  }
}
