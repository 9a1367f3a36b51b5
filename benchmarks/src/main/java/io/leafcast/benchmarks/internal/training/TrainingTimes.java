package io.leafcast.benchmarks.internal.training;

import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.benchmarks.internal.harness.ChildJvm;
import io.leafcast.benchmarks.internal.harness.Report;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.Model;
import io.leafcast.trainer.internal.trees.XgboostParameters;
import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import ml.dmlc.xgboost4j.java.XGBoost;

/**
 * Seconds to train on the same file and cores. XGBoost and Spark get the number of trees that
 * Leafcast's defaults chose, and the same number of rows to fit on, 750,000.
 */
public final class TrainingTimes {
  private static final int ROWS = 1_000_000;
  private static final int FITTED = 750_000;
  private static final double SPARK_TIMEOUT_FACTOR = 5.5;

  private TrainingTimes() {}

  public static void print(Path folder, Report report) throws Exception {
    BenchmarkRows rows = BenchmarkRows.dense(3, ROWS);
    Path file = write(rows, folder.resolve("rows.csv"));
    Path model = folder.resolve("trained.model");
    double leafcast = ChildJvm.timed(List.of(), "train", file, "--label", "label", "--out", model);
    int trees = Model.load(model).treeCount();

    // XGBoost starts from rows in memory, with Leafcast's own parameters.
    long start = System.nanoTime();
    XGBoost.train(
            rows.first(FITTED).matrix(),
            XgboostParameters.of(Settings.NONE, rows.width()),
            trees,
            Map.of(),
            null,
            null)
        .dispose();
    double xgboost = secondsSince(start);

    start = System.nanoTime();
    try (ChildJvm spark =
        ChildJvm.onSpark(
            TrainingTimes.class.getPackageName() + ".SparkTraining",
            file,
            trees,
            (double) FITTED / ROWS,
            folder.resolve("spark"))) {
      boolean ended =
          spark.endsWithin(Duration.ofSeconds((long) (SPARK_TIMEOUT_FACTOR * leafcast)));
      double seconds = secondsSince(start);
      report.table(
          "Seconds to train " + trees + " trees on 1,000,000 rows of 40 numbers",
          List.of("Leafcast", "XGBoost's trees alone", "Spark's GBT and LR"));
      report.row(
          List.of(
              Math.round(leafcast),
              Math.round(xgboost),
              (ended ? "" : "more than ") + Math.round(seconds)));
      report.ratio("trainingVsSpark" + (ended ? "" : "AtLeast"), seconds / leafcast);
      report.ratio("trainingTimeOverXgboosts", leafcast / xgboost);
    }
  }

  private static Path write(BenchmarkRows rows, Path file) throws IOException {
    try (Writer out = Files.newBufferedWriter(file)) {
      out.write(
          IntStream.range(0, rows.width())
                  .mapToObj(column -> "f" + column + ",")
                  .collect(Collectors.joining())
              + "label\n");
      for (int row = 0; row < rows.count(); row++) {
        for (float cell : rows.cells()[row]) {
          out.write(cell + ",");
        }
        out.write((int) rows.labels()[row] + "\n");
      }
    }
    return file;
  }

  private static double secondsSince(long start) {
    return (System.nanoTime() - start) / 1e9;
  }
}
