package io.leafcast.benchmarks.internal.api;

import io.leafcast.benchmarks.internal.harness.Microbenchmark;
import java.nio.file.Path;
import java.util.function.Supplier;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** JMH's view of an {@link ApiContender}. {@link ApiTable} gives the parameters. */
@State(Scope.Thread)
public class ApiBenchmark {
  @Param("")
  public String contender;

  @Param("")
  public String model;

  @Param("")
  public String rows;

  private Supplier<double[]> work;

  @Setup
  public void prepare() {
    work = ApiContender.checked(contender, Path.of(model), Path.of(rows));
  }

  @Benchmark
  @OperationsPerInvocation(Microbenchmark.ROWS)
  public Object score() {
    return work.get();
  }
}
