package io.leafcast.trainer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.PublicData;
import io.leafcast.data.internal.binding.ModelTables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.report.internal.evaluation.Evaluation;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The public data sets, as their users keep them. */
@Tag("slow")
class PublicQualityIT {

  /** The last bound is that of LightGBM 4.3 on the same rows. */
  @Test
  void beatsItsOwnTreesAndLightGbmOnAverage(@TempDir Path folder) throws IOException {
    List<TrainingResult> results =
        List.of(
            withEveryFifthRowHeldOut("criteo/clicks-45k.csv", folder, "--label=Label"),
            withEveryFifthRowHeldOut("bank/bank-full.csv", folder, "--label=y"),
            withEveryFifthRowHeldOut("magic/magic04.csv", folder, "--label=label"),
            withEveryFifthRowHeldOut(
                "shoppers/online_shoppers_intention.csv", folder, "--label=Revenue"));

    assertThat(results)
        .allSatisfy(
            result ->
                assertThat(result.combined().normalizedEntropy())
                    .isLessThan(1.002 * betterHalf(result)));
    assertThat(results.stream().mapToDouble(result -> result.combined().normalizedEntropy()).sum())
        .isLessThan(
            results.stream().mapToDouble(result -> result.treesAlone().normalizedEntropy()).sum())
        .isLessThan(0.8784 + 0.5175 + 0.4801 + 0.4890);
  }

  /** Each bound is the better of XGBoost 1.7 alone and a logistic regression alone. */
  @ParameterizedTest
  @CsvSource({
    "adult/adult.data, --label=15, 0.5062",
    "amazon/train.csv, --label=ACTION --categorical=*, 0.7033"
  })
  void beatsTreesAloneAndARegressionAlone(
      String name, String flags, double bound, @TempDir Path folder) throws IOException {
    assertThat(
            withEveryFifthRowHeldOut(name, folder, flags.split(" ")).combined().normalizedEntropy())
        .isLessThan(bound);
  }

  @Test
  void isNoWorseThanItsBetterHalfOnRatingsSplitByTime() {
    var result =
        new TrainingResult(
            Flags.train(
                PublicData.file("bitcoin/ratings.csv"),
                "--label=distrust",
                "--time-column=time",
                "--categorical=rater,rated"));

    assertThat(result.combined().normalizedEntropy())
        .isLessThan(1)
        .isLessThanOrEqualTo(betterHalf(result));
  }

  @Test
  void warnsOfTheTimeThatOnlyAttributedClicksHave() {
    Model model =
        Flags.train(
            PublicData.file("talkingdata/train_sample.csv.gz"),
            "--label=is_attributed",
            "--time-column=click_time",
            "--rounds=10");

    assertThat(model.provenance().warnings())
        .anyMatch(text -> text.contains("attributed_time nearly decides the label"));
  }

  @ParameterizedTest
  @CsvSource({
    "criteo/train_sample_4K.csv, --label=Label, 916, 0.65",
    "criteo/train.txt, --label=1, 200, 0.6",
    "adult/adult.parquet, --label=y --depth=4, 9768, 0.91",
    "spark-libsvm/sample_libsvm_data.txt, --seed=0, 20, 0.95"
  })
  void trains(String name, String flags, int heldOut, double auc) {
    var result = new TrainingResult(Flags.train(PublicData.file(name), flags.split(" ")));

    assertThat(result.combined().rows()).isEqualTo(heldOut);
    assertThat(result.combined().auc()).isGreaterThan(auc);
    assertThat(result.model().columns()).doesNotContain("Id");
  }

  @ParameterizedTest
  @CsvSource({"adult/adult.data, adult/adult.test, 15, 0.92", "a9a/a9a, a9a/a9a.t, 1, 0.9"})
  void evaluatesOnThePublishedTestFile(String training, String test, String label, double auc) {
    Model model = Flags.train(PublicData.file(training), "--label=" + label, "--depth=4");
    Table table = ModelTables.open(model, List.of(PublicData.file(test)), Settings.NONE);

    QualityMetrics figures =
        Evaluation.of(model, table, Settings.NONE, Assertions::fail)
            .metrics()
            .figures()
            .get("model");

    assertThat(figures.rows()).isEqualTo(16_281);
    assertThat(figures.positives()).isEqualTo(3846);
    assertThat(figures.auc()).isGreaterThan(auc);
  }

  private static double betterHalf(TrainingResult result) {
    return Math.min(
        result.treesAlone().normalizedEntropy(), result.linearAlone().normalizedEntropy());
  }

  private static TrainingResult withEveryFifthRowHeldOut(String name, Path folder, String... flags)
      throws IOException {
    List<String> lines = Files.readAllLines(PublicData.file(name));
    int first = name.endsWith(".csv") ? 1 : 0;
    var training = new ArrayList<>(lines.subList(0, first));
    var test = new ArrayList<>(training);
    for (int row = 0; first + row < lines.size(); row++) {
      (row % 5 == 4 ? test : training).add(lines.get(first + row));
    }
    var all = new ArrayList<>(List.of(flags));
    all.add("--test=" + Files.write(folder.resolve("test.csv"), test));
    return new TrainingResult(
        Flags.train(
            Files.write(folder.resolve("training.csv"), training), all.toArray(String[]::new)));
  }

  @Test
  void historyLowersTheLossOnRatings() {
    Model model =
        Flags.train(
            PublicData.file("bitcoin/ratings.csv"),
            "--label=distrust",
            "--time-column=time",
            "--history-by=rater",
            "--history-by=rated",
            "--label-delay=1d");

    assertThat(new TrainingResult(model).combined().normalizedEntropy()).isLessThan(0.70);
  }

  /** It learns from the first 45 days, and is tested on the last 8. */
  @Test
  void historyFindsCardFraud(@TempDir Path folder) throws IOException {
    List<String> lines;
    try (var in =
        new GZIPInputStream(
            Files.newInputStream(PublicData.file("transactions/transactions.csv.gz")))) {
      lines = new String(in.readAllBytes(), UTF_8).lines().toList();
    }
    List<String> bounds = List.of("2018-04-01", "2018-05-16", "2018-05-24", "2018-06-01");
    for (int part = 0; part < 3; part++) {
      String from = bounds.get(part);
      String to = bounds.get(part + 1);
      Files.write(
          folder.resolve(part + ".csv"),
          Stream.concat(
                  Stream.of(lines.get(0)),
                  lines.stream()
                      .filter(
                          line ->
                              line.split(",")[1].compareTo(from) >= 0
                                  && line.split(",")[1].compareTo(to) < 0))
              .toList());
    }

    Model model =
        Flags.train(
            folder.resolve("0.csv"),
            "--label=TX_FRAUD",
            "--time-column=TX_DATETIME",
            "--history-by=CUSTOMER_ID",
            "--history-by=TERMINAL_ID",
            "--label-delay=7d",
            "--past=" + folder.resolve("1.csv"),
            "--test=" + folder.resolve("2.csv"));

    assertThat(model.definition().provenance().review().estimates().get("prAuc").value())
        .isGreaterThan(0.76);
  }
}
