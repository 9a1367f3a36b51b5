package io.leafcast.benchmarks.internal.kernels;

import static java.util.Objects.requireNonNull;

import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.benchmarks.internal.harness.Microbenchmark;
import io.leafcast.benchmarks.internal.harness.Report;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.openjdk.jmh.runner.RunnerException;

/** Checks that the contenders agree on a model, and then times each in a JVM of its own. */
public final class Kernels {
  private static final int ROWS = Microbenchmark.ROWS;
  private static final double AGREEMENT = 1e-5;
  private static final String DENSE = "none";

  private Kernels() {}

  public static void startTable(Report report) {
    report.table(
        "Nanoseconds a row, on one thread",
        Stream.concat(Stream.of("Model"), Contender.NAMES.stream()).toList());
  }

  /**
   * Prints each contender's time for a row of one model.
   *
   * @param suffix ends the names of its ratios
   * @param criteo the file that the model learnt from; null for dense rows
   */
  public static void print(
      String name, String suffix, Path model, @Nullable Path criteo, Report report)
      throws RunnerException {
    String data = criteo == null ? DENSE : criteo.toString();
    var cells = new ArrayList<>(List.of(name));
    Map<String, Microbenchmark> results = Microbenchmark.ofEach(Contender.NAMES, model, data);
    results.values().forEach(result -> cells.add(result.nanos().text(0)));
    report.row(cells);
    ToDoubleFunction<String> of =
        contender -> requireNonNull(results.get(contender)).nanos().median();
    for (String ours : List.of("row", "block")) {
      double own = of.applyAsDouble(ours);
      report.ratio(ours + "VsPredictLeaf" + suffix, of.applyAsDouble("predictLeaf") / own);
      report.ratio(ours + "VsInplace" + suffix, of.applyAsDouble("inplace") / own);
    }
    double bestPeer = Contender.NAMES.stream().skip(2).mapToDouble(of).min().orElseThrow();
    report.ratio("rowVsBestPeer" + suffix, bestPeer / of.applyAsDouble("row"));
  }

  /**
   * Writes XGBoost's trees for dense rows in LightGBM's format, and returns the base margin that it
   * lacks.
   */
  public static double writeForLightGbm(Path model, Path file) throws IOException {
    SourceTrees source = SourceTrees.read(model);
    Files.writeString(file, LightGbmContender.text(source, BenchmarkRows.DENSE_WIDTH));
    return source.baseMargin();
  }

  /** Creates the contender, and checks that it gives every row the same probability as Leafcast. */
  public static Contender checked(String name, Path model, String criteo) throws Exception {
    BenchmarkRows rows =
        criteo.equals(DENSE)
            ? BenchmarkRows.dense(2, ROWS)
            : BenchmarkRows.criteo(Path.of(criteo)).first(ROWS);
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
