package io.leafcast.spark.internal;

import static io.leafcast.spark.LocalSpark.SESSION;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.data.PublicData;
import io.leafcast.data.RandomTables;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.report.internal.predictions.Predictions;
import io.leafcast.spark.LeafcastTransformer;
import io.leafcast.spark.LocalSpark;
import io.leafcast.spark.internal.read.RddShards;
import io.leafcast.trainer.internal.spark.SparkSettings;
import io.leafcast.trainer.internal.training.LocalTraining;
import io.leafcast.trainer.internal.training.TrainingSettings;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Timestamp;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Training and scoring on a Spark in this JVM, held against the same done locally. */
class OnSparkIT {
  private static final ProgressListener QUIET = ProgressListener.SILENT;

  /** With these, the linear layer is fitted once and briefly. */
  private static final String BRIEF =
      "--label=clicked --rounds=3 --depth=3 --validation-share=0 --iterations=3 ";

  @TempDir static Path folder;
  private static Path clicks;
  private static Model local;

  @BeforeAll
  static void write() {
    assertThat(SESSION.sparkContext().isLocal()).isTrue();
    clicks = folder.resolve("clicks.csv");
    ClickStream.write(clicks, 1, 1500, false);
    local = LocalTraining.train(List.of(clicks), training(BRIEF), QUIET);
  }

  @ParameterizedTest
  @ValueSource(longs = {1, 2, 3})
  void everyKindOfColumnScoresAsItDoesLocally(long seed, @TempDir Path own) throws IOException {
    var tables = new RandomTables(seed);
    Path training = tables.write(own.resolve("train.csv"), tables.rows(400), false);
    Model model =
        LocalTraining.train(
            List.of(training), training(String.join(" ", tables.trainingFlags())), QUIET);
    List<Map<String, Object>> rows = tables.rows(40);
    var out = new StringWriter();
    StructType schema =
        StructType.fromDDL(
            "txn_amount double, rate double, visits long, seen_at timestamp, joined timestamp, tags"
                + " array<string>, version string, zip long, Region string, member long");
    Dataset<Row> frame =
        SESSION.createDataFrame(rows.stream().map(row -> sparkRow(row, schema)).toList(), schema);

    new OnSpark()
        .predict(
            new Predictions(
                model,
                new Predictions.Content("m", null, false, false, 0, false),
                AbsentColumns.NONE),
            List.of(tables.write(own.resolve("today.csv"), rows, true).toString()),
            Settings.NONE,
            new PrintWriter(out),
            QUIET);
    List<Row> transformed =
        new LeafcastTransformer(model).transform(frame).select("probability").collectAsList();

    List<Double> expected =
        rows.stream().map(row -> model.newScorer().score(row).probability()).toList();
    assertThat(
            out.toString()
                .lines()
                .map(line -> Double.valueOf(line.replaceAll(".*\"probability\":([^,]*),.*", "$1"))))
        .isEqualTo(expected);
    assertThat(transformed.stream().map(row -> row.<Vector>getAs(0).apply(1))).isEqualTo(expected);
  }

  @Test
  void trainingFindsTheSameColumnsAsItDoesLocally(@TempDir Path own) throws IOException {
    var tables = new RandomTables(4);
    Path data = tables.write(own.resolve("train.csv"), tables.rows(400), false);
    String flags = String.join(" ", tables.trainingFlags()).replace("rounds=12", "rounds=2");

    Features onSpark = train(data, flags + " --engine=spark-gbt").definition().features();

    Features here =
        LocalTraining.train(List.of(data), training(flags), QUIET).definition().features();
    assertThat(onSpark.columns()).isEqualTo(here.columns());
    assertThat(onSpark.rules()).isEqualTo(here.rules());
  }

  private static Settings training(String flags) {
    return LocalSpark.settings(TrainingSettings.GROUPS, (Object[]) flags.split(" +"));
  }

  private static Model train(Object data, String flags) {
    return new OnSpark().train(List.of(data.toString()), training(flags), QUIET);
  }

  private static Predictions predictions(AbsentColumns absent) {
    return new Predictions(local, new Predictions.Content("m", null, true, true, 2, false), absent);
  }

  private static String predict(Object data, Object... flags) {
    return predict(predictions(AbsentColumns.NONE), data, flags);
  }

  private static String predict(Predictions predictions, Object data, Object... flags) {
    var out = new StringWriter();
    new OnSpark()
        .predict(
            predictions,
            List.of(data.toString()),
            LocalSpark.settings(List.of(ReadSettings.GROUP, SparkSettings.FOR_PREDICTING), flags),
            new PrintWriter(out),
            QUIET);
    return out.toString();
  }

  private static double entropy(Model model, String contender) {
    return model.definition().provenance().figures().get(contender).normalizedEntropy();
  }

  private static Dataset<Row> frame() {
    return SESSION.read().option("header", true).option("inferSchema", true).csv(clicks.toString());
  }

  @Test
  void xgboostOnGeneratedClicksIsWithinOnePercentOfLocalTraining() {
    Path many = folder.resolve("many.csv");
    ClickStream.write(many, 5, 20_000, false);
    String flags = "--label=clicked --depth=4 --rounds=30 --validation-share=0 --iterations=10";

    Model onSpark = train(many, flags + " --engine=spark-xgboost --workers=2");

    Model here = LocalTraining.train(List.of(many), training(flags), QUIET);
    assertThat(entropy(onSpark, "model")).isCloseTo(entropy(here, "model"), withinPercentage(1));
  }

  @Test
  void gbtLearnsFromASparseLibSvmFile() throws IOException {
    var random = new SplittableRandom(1);
    var rows = new StringBuilder();
    for (int row = 0; row < 200; row++) {
      rows.append(row % 2 == 0 ? "1 3:" + random.nextInt(1, 200) : "0 2:1");
      rows.append(" " + random.nextInt(4, 40) + ":" + random.nextInt(1, 255) + "\n");
    }

    Model model =
        train(
            Files.writeString(folder.resolve("sparse.txt"), rows),
            "--engine=spark-gbt --max-categories=4 --rounds=3 --test-share=0.3"
                + " --validation-share=0");

    assertThat(model.provenance().rows()).containsEntry("training", 140L);
    assertThat(model.provenance().quality().orElseThrow().auc()).isOne();
  }

  @Test
  @Tag("slow")
  void xgboostOnTheBankDataIsWithinOnePercentOfLocalTraining() {
    Path bank = PublicData.file("bank/bank-full.csv");

    Model onSpark = train(bank, "--engine=spark-xgboost --label=y --workers=2");

    Model here = LocalTraining.train(List.of(bank), training("--label=y"), QUIET);
    assertThat(entropy(onSpark, "model")).isCloseTo(entropy(here, "model"), withinPercentage(1));
    assertThat(onSpark.definition().provenance().dataFingerprint())
        .isEqualTo(here.definition().provenance().dataFingerprint());
  }

  @Test
  @Tag("slow")
  void theExampleOfSparksGuideIsOneCommand() {
    Model model =
        train(
            PublicData.file("spark-libsvm/sample_libsvm_data.txt"),
            "--engine=spark-gbt --max-categories=4 --rounds=10 --test-share=0.3"
                + " --validation-share=0");

    assertThat(model.definition().forest().trees()).hasSize(10);
    assertThat(model.definition().provenance().rows())
        .containsEntry("training", 70L)
        .containsEntry("test", 30L);
    assertThat(model.definition().provenance().figures().get("model").auc()).isGreaterThan(0.95);
  }

  @Test
  void shardsOfSeveralFilesLearnWhatOneTableDoes() throws IOException {
    Path parts = folder.resolve("parts");
    for (int day = 1; day <= 3; day++) {
      ClickStream.write(
          Files.createDirectories(parts.resolve("shop=" + day)).resolve("part.csv"),
          day,
          11_000,
          false);
    }
    Path trees = folder.resolve("trees.model");
    local.save(trees);
    String flags =
        "--label=clicked --partition=shop>=2 --validation-share=0 --iterations=8 --trees=" + trees;

    Model fitted = train(parts, BRIEF + "--engine=spark-xgboost --partition=shop>=2");
    Model onTrees = train(parts, flags + " --engine=spark-gbt");

    ModelDefinition here =
        LocalTraining.train(List.of(parts), training(BRIEF + "--partition=shop>=2"), QUIET)
            .definition();
    assertThat(fitted.definition().features().columns()).isEqualTo(here.features().columns());
    assertThat(fitted.definition().provenance().dataFingerprint())
        .isEqualTo(here.provenance().dataFingerprint());
    assertThat(entropy(onTrees, "model"))
        .isCloseTo(
            entropy(LocalTraining.train(List.of(parts), training(flags), QUIET), "model"),
            within(1e-9));
  }

  @Test
  void gbtLearnsFromMissingValuesAndStopsEarly() throws IOException {
    var random = new SplittableRandom(1);
    var rows = new StringBuilder("amount,kind,check,clicked\n");
    for (int row = 0; row < 900; row++) {
      boolean noAmount = random.nextInt(4) == 0;
      int kind = random.nextInt(4);
      rows.append(
          (noAmount ? "" : random.nextGaussian())
              + ","
              + (kind == 0 ? "" : "k" + kind)
              + ","
              + (row % 3 == 0)
              + ","
              + ((noAmount || kind == 0) == (random.nextInt(20) > 0))
              + "\n");
    }

    Model model =
        train(
            Files.writeString(folder.resolve("gaps.csv"), rows),
            "--engine=spark-gbt --label=clicked --rounds=50 --depth=2 --feature-subset=all"
                + " --validation-column=check --validation-tolerance=0.05 --regularization=0.1"
                + " --tree-factor=1 --iterations=3 --cache-node-ids --checkpoint-interval=2"
                + " --max-memory-in-mb=64 --min-rows=2 --subsample=0.9");

    assertThat(model.definition().forest().trees().size()).isLessThan(10);
    assertThat(
            Stream.of(Map.of("kind", "k1"), Map.of("amount", 0), Map.of("kind", "k1", "amount", 0))
                .map(event -> model.newScorer().score(event).treeProbability() > 0.5))
        .containsExactly(true, true, false);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--objective=squared",
        "--param=booster=dart --param=rate_drop=1",
        "--objective=rank --group=hour",
        "--missing=0 --leaves=4 --min-rows=200"
      })
  void xgboostTakesTheFlagsOfLocalTraining(String flags) {
    Model model =
        train(clicks, BRIEF + "--engine=spark-xgboost --workers=1 --feature-subset=all " + flags);

    assertThat(entropy(model, "trees"))
        .isCloseTo(
            entropy(
                LocalTraining.train(
                    List.of(clicks), training(BRIEF + "--feature-subset=all " + flags), QUIET),
                "trees"),
            withinPercentage(2));
  }

  @Test
  void xgboostLearnsFromWideSparseRows() throws IOException {
    var random = new SplittableRandom(2);
    var rows = new StringBuilder();
    for (int row = 0; row < 1000; row++) {
      rows.append((row % 2 == 0 ? "1 1:1" : "0 2:1") + " " + random.nextInt(3, 900) + ":2\n");
    }

    Model model =
        train(
            Files.writeString(folder.resolve("wide.libsvm"), rows),
            "--engine=spark-xgboost --rounds=3 --feature-subset=all --validation-share=0"
                + " --iterations=3");

    assertThat(model.definition().provenance().figures().get("trees").auc()).isEqualTo(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "spark-gbt --leaves=4|--leaves has no counterpart",
        "spark-gbt --patience=5|can only be 1",
        "spark-gbt --device=cuda|can only be cpu",
        "spark-gbt --workers=2|--workers has no",
        "spark-xgboost --cache-node-ids|only for --engine spark-gbt",
        "spark-xgboost --device=cuda:1|cannot name one GPU",
        "spark-xgboost --workers=3|2 task slots",
        "spark-xgboost --device=cuda|finds no such GPU",
        "spark-gbt --format=csv --separator=;|--option instead",
        "spark-gbt --partition=ds=1|matches no file"
      })
  void refusesWhatAnEngineCannotHonour(String flags, String reason) {
    assertThatThrownBy(() -> train(clicks, BRIEF + "--engine=" + flags))
        .isInstanceOf(LeafcastException.class)
        .hasMessageContaining(reason);
  }

  @Test
  void aBadCellOnAnExecutorIsReportedAsItIsLocally() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("bad.csv"), "x,w,clicked\n" + "1,1,0\n2,1,1\n".repeat(20) + "3,-1,1\n");

    assertThatThrownBy(() -> train(file, BRIEF + "--engine=spark-gbt --weight=w"))
        .hasMessage(file + " line 42: the weight w is \"-1\", but must be a number of 0 or more");
  }

  @Test
  void printsWhatLocalPredictionPrints() {
    var here = new StringWriter();
    new Predictions(
            local, new Predictions.Content("m", null, true, true, 2, false), AbsentColumns.NONE)
        .write(Tables.open(clicks), new PrintWriter(here), warning -> {});

    assertThat(predict(clicks).replaceAll("Nanos\":\\d+", ""))
        .isEqualTo(here.toString().replaceAll("Nanos\":\\d+", ""));
  }

  @Test
  void readsTablesJdbcAndNamedFormats() {
    String url = "jdbc:derby:memory:clicks;create=true";
    frame().write().jdbc(url, "clicks", new Properties());
    frame().write().partitionBy("device").saveAsTable("clicks");
    frame().write().orc(folder + "/orc");
    List<String> expected = probabilities(predict(clicks));

    assertThat(probabilities(predict(url, "--option=dbtable=clicks"))).isEqualTo(expected);
    assertThat(probabilities(predict("table:clicks"))).isEqualTo(expected);
    assertThat(probabilities(predict(folder + "/orc"))).isEqualTo(expected);
    assertThat(probabilities(predict(clicks, "--format=csv", "--option=header=true")))
        .isEqualTo(expected);
    assertThat(probabilities(predict("table:clicks", "--partition=device=phone")))
        .hasSize((int) frame().where("device = 'phone'").count());
    assertThatThrownBy(
            () -> predict("jdbc:derby:memory:none;password=hunter2", "--option=dbtable=clicks"))
        .hasMessageStartingWith("Spark failed")
        .hasMessageNotContaining("hunter2");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void appendsToAPartitionedTableOrOverwritesItsOwnPartitions(boolean catalog) throws IOException {
    String out = catalog ? "table:scores" : folder + "/scores";
    Path bad = Files.writeString(folder.resolve("bad-age.csv"), "age\n1\nold\n");
    Predictions lenient = predictions(new AbsentColumns(local.columns()));

    predict(clicks, "--out", out, "--partition-by=ds=1");
    predict(clicks, "--out", out, "--partition-by=ds=2", "--mode=append");
    predict(clicks, "--out", out, "--partition-by=ds=2", "--mode=append");
    predict(clicks, "--out", out, "--partition-by=ds=1", "--mode=overwrite");

    assertThatThrownBy(
            () -> predict(lenient, bad, "--out", out, "--partition-by=ds=1", "--mode=overwrite"))
        .hasMessageContaining("line 3");
    assertThatThrownBy(() -> predict(clicks, "--out", out)).hasMessageContaining("--mode append");
    assertThatThrownBy(() -> predict(clicks, "--out", folder, "--mode=overwrite"))
        .hasMessageContaining("overlaps the data");
    Dataset<Row> scores = catalog ? SESSION.table("scores") : SESSION.read().parquet(out);
    assertThat(scores.groupBy("ds").count().orderBy("ds").collectAsList())
        .extracting(row -> row.getLong(1))
        .containsExactly(1500L, 3000L);
    assertThat(scores.first().getList(scores.first().fieldIndex("leaves"))).hasSize(3);
  }

  @Test
  void mergesManyShardsInTheirOrder() {
    List<Integer> numbers = IntStream.range(0, 70).boxed().toList();
    var shards =
        new RddShards<>(
            JavaSparkContext.fromSparkContext(SESSION.sparkContext())
                .parallelize(numbers, numbers.size()));

    assertThat(shards.<String>reduce(number -> number + " ", String::concat))
        .isEqualTo(numbers.stream().map(number -> number + " ").collect(Collectors.joining()));
  }

  private static List<String> probabilities(String lines) {
    return lines
        .lines()
        .map(line -> line.replaceFirst(".*\"probability\":([^,]*).*", "$1"))
        .sorted()
        .toList();
  }

  private static Row sparkRow(Map<String, Object> row, StructType schema) {
    return RowFactory.create(
        Stream.of(schema.fieldNames())
            .map(name -> row.get(name.toLowerCase(Locale.ROOT)))
            .map(value -> value instanceof List<?> tags ? tags.toArray(String[]::new) : value)
            .map(value -> value instanceof Instant time ? Timestamp.from(time) : value)
            .toArray());
  }
}
