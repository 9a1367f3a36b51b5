package io.leafcast.benchmarks.internal;

import io.leafcast.benchmarks.internal.api.ApiContender;
import io.leafcast.benchmarks.internal.harness.Microbenchmark;
import io.leafcast.benchmarks.internal.kernels.Contender;
import io.leafcast.benchmarks.internal.kernels.Kernels;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** JMH's view of one way to score rows. {@link Microbenchmark} gives the parameters. */
@State(Scope.Thread)
public class ScoringBenchmark {
  @Param("")
  public String contender;

  @Param("")
  public String model;

  @Param("")
  public String rows;

  private Callable<?> work;

  @Setup
  public void prepare() throws Exception {
    work =
        Contender.NAMES.contains(contender)
            ? Kernels.checked(contender, Path.of(model), rows)::run
            : ApiContender.checked(contender, Path.of(model), Path.of(rows))::get;
  }

  @Benchmark
  @OperationsPerInvocation(Microbenchmark.ROWS)
  public Object score() throws Exception {
    return work.call();
  }
}
