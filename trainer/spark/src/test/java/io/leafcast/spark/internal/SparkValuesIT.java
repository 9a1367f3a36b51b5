package io.leafcast.spark.internal;

import static io.leafcast.spark.LocalSpark.SESSION;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.binding.ModelTables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.Model;
import io.leafcast.report.internal.predictions.Predictions;
import io.leafcast.spark.LeafcastTransformer;
import io.leafcast.spark.LocalSpark;
import io.leafcast.trainer.internal.training.LocalTraining;
import io.leafcast.trainer.internal.training.TrainingSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Durations and keys are read alike on Spark and locally. */
class SparkValuesIT {
  private static final ProgressListener QUIET = ProgressListener.SILENT;
  private static final String BRIEF =
      "--label=y --rounds=3 --depth=2 --validation-share=0 --iterations=3";
  private static final int ROWS = 200;

  /** Arrow's schema of a duration named age, as pyarrow 25 writes it. The gap is for its unit. */
  private static final String ARROW_SCHEMA =
      "/////3gAAAAQAAAAAAAKAAwABgAFAAgACgAAAAABBAAMAAAACAAIAAAABAAIAAAABAAAAAEAAAAUAAAAEAAUAAgABgAH"
          + "AAwAAAAQABAAAAAAAAESEAAAABwAAAAEAAAAAAAAAAMAAABhZ2UAAAAGAAgABgAGAAAAAAA%sAAAAAAA=";

  @TempDir Path folder;

  private static Settings training(String flags) {
    return LocalSpark.settings(TrainingSettings.GROUPS, (Object[]) flags.split(" "));
  }

  private Path durations(String unit, long perSecond) throws IOException {
    Path file = folder.resolve(perSecond + ".parquet");
    MessageType type =
        MessageTypeParser.parseMessageType("message m { optional int64 age; optional int64 y; }");
    try (var writer =
        ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(file.toUri()))
            .withType(type)
            .withExtraMetaData(Map.of("ARROW:schema", ARROW_SCHEMA.formatted(unit)))
            .build()) {
      for (long row = 0; row < ROWS; row++) {
        writer.write(
            new SimpleGroup(type).append("age", row * 1000 * perSecond).append("y", row / 100));
      }
    }
    return file;
  }

  private static void assertScores(Model model, Path file, List<Double> expected) {
    var predictions =
        new Predictions(
            model, new Predictions.Content("m", null, false, false, 0, false), AbsentColumns.NONE);
    var here = new StringWriter();
    var onSpark = new StringWriter();
    predictions.write(
        ModelTables.open(model, List.of(file), Settings.NONE), new PrintWriter(here), any -> {});
    new OnSpark()
        .predict(
            predictions, List.of(file.toString()), Settings.NONE, new PrintWriter(onSpark), QUIET);

    for (StringWriter out : List.of(here, onSpark)) {
      assertThat(
              out.toString()
                  .lines()
                  .map(
                      line ->
                          Double.valueOf(line.replaceAll(".*\"probability\":([^,]*),.*", "$1"))))
          .as(file.toString())
          .isEqualTo(expected);
    }
  }

  @Test
  void aDurationIsItsSecondsWhateverUnitArrowOrSparkStoresItIn() throws IOException {
    Model model =
        LocalTraining.train(List.of(durations("D", 1_000_000_000)), training(BRIEF), QUIET);
    List<Double> expected =
        IntStream.range(0, ROWS)
            .mapToObj(row -> model.newScorer().score(Map.of("age", row * 1000)).probability())
            .toList();
    Dataset<Row> frame =
        SESSION.range(0, ROWS, 1, 1).selectExpr("make_dt_interval(0, 0, 0, id * 1000) as age");
    Path ofSpark = folder.resolve("spark");
    frame.write().parquet(ofSpark.toString());

    assertThat(expected.get(0)).isLessThan(expected.get(ROWS - 1));
    assertScores(model, durations("C", 1_000_000), expected);
    assertScores(model, ofSpark, expected);
    assertThat(
            new LeafcastTransformer(model)
                .transform(frame).select("probability").collectAsList().stream()
                    .map(row -> row.<Vector>getAs(0).apply(1)))
        .isEqualTo(expected);
  }

  @Test
  void trainingOnSparkRefusesRoundedKeys() throws IOException {
    Path file =
        Files.write(
            folder.resolve("rounded.csv"),
            Stream.concat(
                    Stream.of("card,y"),
                    IntStream.range(0, ROWS)
                        .mapToObj(row -> "4.1111%dE+15,%d".formatted(row % 4, row % 2)))
                .toList());

    assertThatThrownBy(
            () ->
                new OnSpark()
                    .train(
                        List.of(file.toString()), training(BRIEF + " --engine=spark-gbt"), QUIET))
        .hasMessageContainingAll("rounded.csv line 2", "column card", "spreadsheet");
  }
}
