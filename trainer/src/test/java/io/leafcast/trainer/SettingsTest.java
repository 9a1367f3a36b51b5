package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.leafcast.data.internal.sample.ClickStream;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each setting does to the model what its help says. */
class SettingsTest {
  @TempDir static Path folder;
  private static Path clicks;

  @BeforeAll
  static void writeClicks() {
    clicks = folder.resolve("clicks.csv");
    ClickStream.write(clicks, 1, 1500, false);
  }

  private static Model train(String flags) {
    return Flags.train(
        clicks,
        ("--label=clicked --rounds=8 --step-size=0.4 --validation-share=0 --ignore=site --test="
                + clicks
                + " "
                + flags)
            .split(" "));
  }

  /** A model of the columns x and y, with what {@code row} makes of each number from 0 to 999. */
  private static Model train(IntFunction<String> row, String flags) throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("rows.csv"),
            IntStream.range(0, 1000)
                .mapToObj(row)
                .collect(Collectors.joining("\n", "x,y\n", "\n")));
    return Flags.train(
        file, ("--label=y --depth=3 --rounds=20 --test-share=0 " + flags).split(" "));
  }

  private static double margin(Model model, Object x) {
    return model.newScorer().score(Map.of("x", x)).margin();
  }

  private static QualityMetrics figures(Model model) {
    return model.definition().provenance().figures().get("model");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "--bins=4",
        "--min-weight=20",
        "--min-gain=3",
        "--subsample=0.5",
        "--feature-subset=all",
        "--feature-subset=2",
        "--param=lambda=100",
        "--objective=squared",
        "--objective=rank --group=hour",
        "--one-hot=device",
        "--hash=country=4",
        "--cross=device:age",
        "--no-auto-features",
        "--scale=price=minmax",
        "--elastic-net=1",
        "--iterations=2",
        "--tolerance=0.1",
        "--no-standardization",
        "--tree-factor=0"
      })
  void changesTheModelAndStillLearns(String flags) {
    QualityMetrics changed = figures(train(flags));

    assertThat(changed.logLoss()).isNotEqualTo(figures(train("")).logLoss());
    assertThat(changed.auc()).isGreaterThan(0.6);
    assertThat(changed.calibration()).isBetween(0.95, 1.05);
  }

  @ParameterizedTest
  @CsvSource({
    "all, 100",
    "sqrt, 10",
    "log2, 7",
    "onethird, 34",
    "0.25, 25",
    "1.0, 100",
    "1, 1",
    "500, 100"
  })
  void countsTheFeaturesOfASplitAsSparkDoes(String strategy, int count) {
    assertThat(TreeSettings.featuresTried(Flags.settings("--feature-subset=" + strategy), 100))
        .isEqualTo(count);
  }

  @Test
  void shapesTheTrees() {
    assertThat(train("--depth=2").definition().forest().depth()).isEqualTo(2);
    assertThat(train("--leaves=5").definition().forest().trees())
        .extracting(Tree::leafCount)
        .hasSize(8)
        .containsOnly(5);
    for (String flag : List.of("--min-rows=150", "--min-weight-share=0.1")) {
      assertThat(
              Arrays.stream(train(flag).definition().provenance().leafShares()).min().orElseThrow())
          .isBetween(0.0999, 0.2);
    }
  }

  @Test
  void stopsWhereTheGainIsWithinTheTolerance() {
    IntFunction<Integer> trees =
        percent ->
            Flags.train(
                    clicks,
                    "--label=clicked",
                    "--depth=2",
                    "--patience=1",
                    "--feature-subset=all",
                    "--validation-tolerance=" + percent / 100.0)
                .definition()
                .forest()
                .trees()
                .size();

    assertThat(trees.apply(50)).isOne();
    assertThat(trees.apply(0)).isGreaterThan(3);
  }

  @Test
  void weighsOnlyLeavesOrAlsoColumns() {
    assertThat(train("--linear-inputs=leaves").definition().linear().terms()).isEmpty();
    assertThat(train("").definition().linear().terms()).isNotEmpty();
    assertThat(train("--no-intercept --tree-factor=0").definition().linear().bias()).isZero();
    assertThat(
            train("--regularization=1 --elastic-net=1 --tree-factor=0")
                .definition()
                .linear()
                .leafWeights())
        .containsOnly(0);
  }

  @Test
  void predictsByTheThreshold() {
    Map<String, Object> row = Map.of("age", 30);

    assertThat(train("--threshold=0").newScorer().score(row).isPositive()).isTrue();
    assertThat(train("--threshold=1").newScorer().score(row).isPositive()).isFalse();
  }

  @Test
  void poolsRareValuesAndRefusesUnseenOnesIfTold() throws IOException {
    IntFunction<String> row =
        i -> i < 40 ? "rare" + i / 2 + "," + (i < 30 ? 1 : 0) : "usual," + (i % 9 == 0 ? 1 : 0);
    Model pooled = train(row, "--min-count=5");
    Model strict = train(row, "--unseen=error");

    assertThat(margin(pooled, "rare0"))
        .isEqualTo(margin(pooled, "rare19"))
        .isGreaterThan(margin(pooled, "usual") + 1);
    assertThatThrownBy(() -> margin(strict, "new")).hasMessageContaining("new");
  }

  @Test
  void aBucketBeginsAtItsEdge() throws IOException {
    IntFunction<String> row = i -> i % 100 + "," + (i / 100 < i % 100 / 10 ? 1 : 0);
    Model given = train(row, "--buckets=x=30:60");
    Model quantiles = train(row, "--buckets=x=4");

    assertThat(margin(given, 30))
        .isEqualTo(margin(given, 59.9))
        .isGreaterThan(margin(given, 29.9))
        .isLessThan(margin(given, 60));
    assertThat(IntStream.range(0, 100).mapToDouble(x -> margin(quantiles, x)).distinct())
        .hasSize(4);
  }

  @Test
  void aCrossLetsTheLinearLayerLearnAnInteraction() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("xor.csv"), "a,b,y\n" + "p,p,0\np,q,1\nq,p,1\nq,q,0\n".repeat(100));
    Function<String, Double> loss =
        flag ->
            Flags.train(file, "--label=y", "--rounds=1", flag)
                .definition()
                .provenance()
                .figures()
                .get("linear")
                .logLoss();

    assertThat(loss.apply("--cross=a:b")).isLessThan(0.1);
    assertThat(loss.apply("--seed=0")).isCloseTo(Math.log(2), within(0.01));
  }

  @Test
  void aWeightCountsARowSoManyTimes() throws IOException {
    Path file =
        Files.writeString(
            folder.resolve("weights.csv"), "x,w,y\n" + "a,3,1\na,1,0\nb,1,1\nb,3,0\n".repeat(500));
    Model model = Flags.train(file, "--label=y", "--weight=w", "--depth=1");

    assertThat(model.columns()).containsExactly("x");
    assertThat(margin(model, "a")).isCloseTo(Math.log(3), within(0.15));
  }

  @Test
  void droppingNegativesKeepsTheCalibration() {
    Path many = folder.resolve("many.csv");
    ClickStream.write(many, 2, 10_000, false);
    Model model =
        Flags.train(many, "--label=clicked", "--depth=3", "--negative-rate=0.25", "--test=" + many);

    assertThat(model.definition().provenance().rows().get("training")).isLessThan(4500);
    assertThat(model.definition().provenance().figures().values())
        .allSatisfy(each -> assertThat(each.calibration()).isCloseTo(1, within(0.04)));
  }

  @Test
  void aVeryWideFileStaysSparse() throws IOException {
    var random = new Random(1);
    var text = new StringBuilder();
    // As dense doubles these rows would take 3 GB.
    for (int row = 0; row < 5000; row++) {
      text.append(row % 2 == 0 ? "+1 1:1" : "-1 2:1");
      random
          .ints(3, 50_000_000)
          .distinct()
          .limit(20)
          .sorted()
          .forEach(index -> text.append(" " + index + ":0.5"));
      text.append('\n');
    }
    Model model =
        Flags.train(
            Files.writeString(folder.resolve("wide"), text),
            "--rounds=3",
            "--depth=2",
            "--validation-share=0");

    assertThat(figures(model).auc()).isOne();
    assertThat(model.newScorer().score(Map.of("f1", 1)).margin())
        .isEqualTo(model.newScorer().score(Map.of("f1", 1, "f2", 0)).margin())
        .isPositive();
  }
}
