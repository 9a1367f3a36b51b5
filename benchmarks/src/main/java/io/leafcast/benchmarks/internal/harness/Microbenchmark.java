package io.leafcast.benchmarks.internal.harness;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.RunnerException;
import org.openjdk.jmh.runner.format.OutputFormatFactory;
import org.openjdk.jmh.runner.options.ChainedOptionsBuilder;
import org.openjdk.jmh.runner.options.OptionsBuilder;
import org.openjdk.jmh.runner.options.TimeValue;
import org.openjdk.jmh.runner.options.VerboseMode;

/** The time and the allocation of one row, by JMH. Every contender gets the same times. */
public record Microbenchmark(Spread nanos, double bytes) {
  /** The rows that one invocation scores. */
  public static final int ROWS = 4096;

  /** Measures each contender on the model and the rows, and returns the results in their order. */
  public static Map<String, Microbenchmark> ofEach(List<String> contenders, Path model, String rows)
      throws RunnerException {
    var results = new LinkedHashMap<String, Microbenchmark>();
    for (String contender : contenders) {
      results.put(contender, of(contender, model, rows));
    }
    return results;
  }

  /** Takes each JVM's mean over its whole measurement. */
  private static Microbenchmark of(String contender, Path model, String rows)
      throws RunnerException {
    ChainedOptionsBuilder options =
        new OptionsBuilder()
            .include("ScoringBenchmark")
            .param("contender", contender)
            .param("model", model.toString())
            .param("rows", rows)
            .mode(Mode.AverageTime)
            .timeUnit(TimeUnit.NANOSECONDS)
            .forks(Spread.STARTS)
            .jvmArgs("-Xmx2g", "-Dslf4j.internal.verbosity=ERROR")
            .warmupIterations(1)
            .warmupTime(TimeValue.milliseconds(1500))
            .measurementIterations(1)
            .measurementTime(TimeValue.seconds(1))
            .addProfiler(GCProfiler.class)
            .shouldFailOnError(true)
            .verbosity(VerboseMode.SILENT);

    RunResult result =
        new Runner(
                options.build(),
                OutputFormatFactory.createFormatInstance(System.err, VerboseMode.SILENT))
            .runSingle();
    return new Microbenchmark(
        Spread.of(
            result.getBenchmarkResults().stream()
                .map(start -> start.getPrimaryResult().getScore())
                .toList()),
        requireNonNull(result.getSecondaryResults().get("gc.alloc.rate.norm")).getScore());
  }
}
