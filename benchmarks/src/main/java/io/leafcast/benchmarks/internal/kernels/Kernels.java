package io.leafcast.benchmarks.internal.kernels;

import static java.util.Objects.requireNonNull;

import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** Checks that the contenders agree on a model, and then times each in a JVM of its own. */
public final class Kernels {
  static final int ROWS = 4096;
  private static final double AGREEMENT = 1e-5;
  private static final String DENSE = "none";

  private Kernels() {}

  /**
   * Returns each contender's nanoseconds per row, and under "rowBytes" the bytes that Leafcast
   * allocates per row.
   *
   * @param criteo the file that the model learnt from; null for dense rows
   */
  public static Map<String, Double> measure(
      Path model, @Nullable Path criteo, List<String> contenders) throws Exception {
    String data = criteo == null ? DENSE : criteo.toString();

    var figures = new LinkedHashMap<String, Double>();
    for (String name : contenders) {
      var options =
          new OptionsBuilder()
              .include("KernelBenchmark")
              .param("contender", name)
              .param("model", model.toString())
              .param("criteo", data)
              .mode(Mode.AverageTime)
              .timeUnit(TimeUnit.NANOSECONDS)
              .forks(1)
              .jvmArgs(
                  "--add-modules=jdk.incubator.vector",
                  "-Xmx2g",
                  "-Dslf4j.internal.verbosity=ERROR")
              .warmupIterations(1)
              .warmupTime(TimeValue.seconds(name.equals("block") ? 5 : 1))
              .measurementIterations(20)
              .measurementTime(TimeValue.milliseconds(100))
              .addProfiler(GCProfiler.class)
              .shouldFailOnError(true)
              .verbosity(VerboseMode.SILENT)
              .build();
      RunResult result =
          new Runner(
                  options, OutputFormatFactory.createFormatInstance(System.err, VerboseMode.SILENT))
              .runSingle();
      // Other load on shared cores slows whole seconds down, so the best iteration is reported.
      figures.put(name, result.getPrimaryResult().getStatistics().getMin());
      if (name.equals("row")) {
        figures.put(
            "rowBytes",
            requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm")).getScore());
      }
    }
    return figures;
  }

  static BenchmarkRows rowsToScore(String criteo) {
    return criteo.equals(DENSE)
        ? BenchmarkRows.dense(2, ROWS)
        : BenchmarkRows.criteo(Path.of(criteo)).first(ROWS);
  }

  /** Creates the contender, and checks that it gives every row the same probability as Leafcast. */
  static Contender checked(String name, Path model, BenchmarkRows rows) throws Exception {
    double[] ours = Contender.named("row", model, rows).probabilities();
    Contender contender = Contender.named(name, model, rows);
    double[] theirs = contender.probabilities();
    for (int row = 0; row < ours.length; row++) {
      if (!(Math.abs(ours[row] - theirs[row]) <= AGREEMENT)) {
        throw new IllegalStateException(
            name + " gives row " + row + " " + theirs[row] + ", and Leafcast " + ours[row]);
      }
    }
    return contender;
  }
}
