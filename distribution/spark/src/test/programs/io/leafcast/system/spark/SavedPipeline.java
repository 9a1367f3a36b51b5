package io.leafcast.system.spark;

import io.leafcast.spark.LeafcastTransformer;
import java.nio.file.Files;
import java.nio.file.Path;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;

/**
 * A user's Spark program, run from its source on any build's job jar. It saves a pipeline where
 * there is none yet, loads the saved one, and writes its scores to the file that it is given.
 */
public final class SavedPipeline {
  private SavedPipeline() {}

  public static void main(String[] args) throws Exception {
    try (SparkSession spark =
        SparkSession.builder()
            .master("local[1]")
            .config("spark.driver.host", "127.0.0.1")
            .config("spark.ui.enabled", false)
            .getOrCreate()) {
      Dataset<Row> clicks = spark.read().option("header", true).csv("clicks.csv");
      if (!Files.exists(Path.of("pipeline"))) {
        var scorer =
            LeafcastTransformer.fromModelFile(spark, "clicks.model").setOutputPrefix("lc_");
        new Pipeline().setStages(new PipelineStage[] {scorer}).fit(clicks).save("pipeline");
      }
      Dataset<Row> scores =
          PipelineModel.load("pipeline").transform(clicks).select("lc_probability", "lc_leaves");
      Files.write(Path.of(args[0]), scores.collectAsList().stream().map(Row::toString).toList());
    }
  }
}
