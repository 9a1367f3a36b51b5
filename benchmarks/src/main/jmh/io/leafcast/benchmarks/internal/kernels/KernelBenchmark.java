package io.leafcast.benchmarks.internal.kernels;

import io.leafcast.benchmarks.internal.harness.Microbenchmark;
import java.nio.file.Path;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** JMH's view of a {@link Contender}. {@link Kernels} gives the parameters. */
@State(Scope.Thread)
public class KernelBenchmark {
  @Param("")
  public String contender;

  @Param("")
  public String model;

  @Param("")
  public String criteo;

  private Contender prepared;

  @Setup
  public void prepare() throws Exception {
    prepared = Kernels.checked(contender, Path.of(model), Kernels.rowsToScore(criteo));
  }

  @Benchmark
  @OperationsPerInvocation(Microbenchmark.ROWS)
  public Object score() throws Exception {
    return prepared.run();
  }
}
