package io.leafcast.benchmarks.internal.training;

import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import java.util.Arrays;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.GBTClassifier;
import org.apache.spark.ml.classification.LogisticRegression;
import org.apache.spark.ml.feature.OneHotEncoder;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;

/** GBT+LR as it is usually put together in Spark ML, with Spark's own 32 bins. */
public final class SparkTraining {
  private SparkTraining() {}

  /**
   * Takes the data file, the number of trees, the share of rows to fit on, and a scratch folder.
   */
  public static void main(String[] args) {
    int trees = Integer.parseInt(args[1]);
    try (SparkSession spark =
        SparkSession.builder()
            .master("local[*]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.ui.enabled", false)
            .config("spark.local.dir", args[3])
            .getOrCreate()) {
      spark.sparkContext().setCheckpointDir(args[3]);
      String[] columns =
          IntStream.range(0, BenchmarkRows.DENSE_WIDTH)
              .mapToObj(column -> "f" + column)
              .toArray(String[]::new);
      Dataset<Row> rows =
          new VectorAssembler()
              .setInputCols(columns)
              .setOutputCol("features")
              .transform(
                  spark
                      .read()
                      .option("header", true)
                      .schema(String.join(" double, ", columns) + " double, label double")
                      .csv(args[0]))
              .sample(Double.parseDouble(args[2]), 1)
              .select("features", "label")
              .cache();
      var booster =
          new GBTClassifier().setMaxIter(trees).setMaxDepth(6).setFeatureSubsetStrategy("onethird");
      booster.setLeafCol("leaves");
      String[] leaves =
          IntStream.range(0, trees)
              .mapToObj(tree -> "leaves[" + tree + "] as leaf" + tree)
              .toArray(String[]::new);
      Dataset<Row> found =
          booster
              .fit(rows)
              .transform(rows)
              .withColumn(
                  "leaves",
                  org.apache.spark.ml.functions.vector_to_array(functions.col("leaves"), "float64"))
              .selectExpr(
                  Stream.concat(Stream.of(leaves), Stream.of("features", "label"))
                      .toArray(String[]::new));
      String[] names = Arrays.copyOf(found.columns(), trees);
      String[] hot = Stream.of(names).map(name -> name + "Hot").toArray(String[]::new);
      Dataset<Row> encoded =
          new OneHotEncoder()
              .setInputCols(names)
              .setOutputCols(hot)
              .fit(found.cache())
              .transform(found);
      new LogisticRegression()
          .setFeaturesCol("all")
          .setRegParam(0.01)
          .fit(
              new VectorAssembler()
                  .setInputCols(
                      Stream.concat(Stream.of(hot), Stream.of("features")).toArray(String[]::new))
                  .setOutputCol("all")
                  .transform(encoded));
    }
  }
}
