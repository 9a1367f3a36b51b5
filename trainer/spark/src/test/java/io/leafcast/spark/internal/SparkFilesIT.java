package io.leafcast.spark.internal;

import static io.leafcast.spark.LocalSpark.SESSION;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.ProgressListener;
import io.leafcast.data.Rows;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.Model;
import io.leafcast.report.internal.predictions.Predictions;
import io.leafcast.spark.LeafcastTransformer;
import io.leafcast.trainer.Trainer;
import io.leafcast.trainer.TrainingOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Spark refuses, and leaves out, what local scoring does. */
class SparkFilesIT {
  @TempDir static Path folder;
  private static Path clicks;
  private static Model model;

  private final List<String> warnings = new ArrayList<>();

  @BeforeAll
  static void train() {
    assertThat(SESSION.sparkContext().isLocal()).isTrue();
    clicks = folder.resolve("clicks.csv");
    ClickStream.write(clicks, 1, 1500, false);
    TrainingOptions brief =
        TrainingOptions.forLabel("clicked")
            .rounds(5)
            .depth(4)
            .set("validation-share", 0)
            .set("iterations", 3);
    model = Trainer.train(Rows.inFile(clicks), brief).model();
  }

  private List<Double> predict(Path data, String... absent) {
    var out = new StringWriter();
    new OnSpark()
        .predict(
            new Predictions(
                model,
                new Predictions.Content("m", null, false, false, 0, false),
                new AbsentColumns(List.of(absent))),
            List.of(data.toString()),
            Settings.NONE,
            new PrintWriter(out),
            new ProgressListener() {
              @Override
              public void warning(String message) {
                warnings.add(message);
              }
            });
    return out.toString()
        .lines()
        .map(line -> Double.valueOf(line.replaceFirst(".*\"probability\":([^,]*).*", "$1")))
        .toList();
  }

  @Test
  void aTableThatLacksAColumnIsRefusedUnlessItIsSaidToBeAbsent() throws IOException {
    Dataset<Row> renamed =
        SESSION
            .read()
            .option("header", true)
            .option("inferSchema", true)
            .csv(clicks.toString())
            .withColumnRenamed("device", "devices");
    Path parquet = folder.resolve("renamed");
    renamed.write().parquet(parquet.toString());
    var transformer = new LeafcastTransformer(model);

    assertThatThrownBy(() -> predict(parquet))
        .hasMessageContainingAll("\"devices\" for device", "--absent-columns device");
    assertThatThrownBy(() -> transformer.transform(renamed))
        .hasMessageContainingAll("\"devices\" for device", "setAbsentColumns");

    String saved = folder + "/lenient";
    transformer.setAbsentColumns("device").save(saved);
    List<Row> scored =
        LeafcastTransformer.read()
            .load(saved)
            .transform(renamed)
            .select("probability")
            .collectAsList();
    assertThat(scored.stream().map(row -> row.<Vector>getAs(0).apply(1)))
        .isEqualTo(predict(parquet, "device"));
  }

  @Test
  void aRowOfTotalsIsLeftOutAndCounted() throws IOException {
    String totals = "Total,312.5" + ",".repeat(Tables.open(clicks).columns().size() - 2);
    Path totalled =
        Files.writeString(folder.resolve("totals.csv"), Files.readString(clicks) + totals);

    assertThat(predict(totalled)).hasSize(1500).isEqualTo(predict(clicks));
    assertThat(warnings).singleElement().asString().startsWith("1 row of totals or notes");
  }
}
