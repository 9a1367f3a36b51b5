package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.leafcast.data.Rows;
import io.leafcast.model.Model;
import io.leafcast.model.Scorer;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.model.internal.quality.QualityAccumulator;
import io.leafcast.report.EvaluationOptions;
import io.leafcast.report.EvaluationResult;
import io.leafcast.report.Evaluator;
import io.leafcast.report.internal.evaluation.ThresholdGoal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Goals for the threshold. */
class ThresholdTest {
  private static final int KINDS = 6;

  @TempDir Path folder;

  /** A sixth of the rows have each score. */
  private Model train(long seed, String goal) throws IOException {
    var random = new Random(seed);
    Path file =
        GeneratedRows.write(
            folder.resolve("t.csv"),
            "kind,y",
            1800,
            row -> "k" + row % KINDS + "," + (random.nextInt(9) <= row % KINDS ? 1 : 0));
    return Flags.train(file, "--label=y", "--depth=3", "--threshold=" + goal);
  }

  @ParameterizedTest
  @CsvSource({"1, 10%, 0", "2, 10%, 0", "3, 25%, 1", "4, 45%, 2"})
  void alertsNeverPassTheGoalAndTheTwoNearestChoicesAreNamed(long seed, String goal, int kinds)
      throws IOException {
    Model model = train(seed, "alerts=" + goal);
    Scorer scorer = model.newScorer();

    assertThat(
            IntStream.range(0, KINDS)
                .filter(kind -> scorer.score(Map.of("kind", "k" + kind)).isPositive()))
        .hasSize(kinds);
    assertThat(model.provenance().warnings())
        .anyMatch(
            each ->
                each.matches(
                    ".*two nearest choices are .* 0\\.\\d+, which was taken, and .* 0\\.\\d+, which"
                        + " gives 0\\.\\d+"));
  }

  @Test
  void aPrecisionThatNoThresholdGivesIsRefused() {
    assertThatThrownBy(() -> train(1, "precision=0.95"))
        .hasMessageContainingAll("no threshold gives precision 0.95", "the best gives 0.6");
  }

  /** Rows of ten days, whose scores tie in places. */
  private Path payments(long seed) throws IOException {
    var random = new Random(seed);
    return GeneratedRows.write(
        folder.resolve(seed + ".csv"),
        "t,a,amount,y",
        1000,
        row -> {
          double a = Math.round(20 * random.nextGaussian()) / 20.0;
          return "%s,%s,%d,%d"
              .formatted(
                  Instant.parse("2026-01-01T00:00:00Z").plusSeconds(864L * row),
                  a,
                  random.nextInt(1, 200),
                  random.nextDouble() < Logistic.probability(2 * a - 3) ? 1 : 0);
        });
  }

  @Test
  void aCostGivesTheLeastTotalThatAnyThresholdDoes() throws IOException {
    Model model = Flags.train(payments(0), "--label=y", "--ignore=t", "--effort=low");
    Scorer scorer = model.newScorer();
    for (int cost : List.of(1, 5, 20, 60, 500)) {
      Path file = payments(cost);
      List<double[]> rows =
          Files.readAllLines(file).stream()
              .skip(1)
              .map(line -> line.split(","))
              .map(
                  cells ->
                      new double[] {
                        scorer.score(Map.of("a", cells[1], "amount", cells[2])).probability(),
                        Double.parseDouble(cells[2]) * Double.parseDouble(cells[3])
                      })
              .toList();
      DoubleUnaryOperator total =
          threshold -> rows.stream().mapToDouble(row -> row[0] > threshold ? cost : row[1]).sum();
      double least =
          DoubleStream.concat(DoubleStream.of(0), rows.stream().mapToDouble(row -> row[0]))
              .map(total)
              .min()
              .orElseThrow();

      EvaluationResult result =
          Evaluator.evaluate(
              model,
              Rows.inFiles(List.of(file)),
              EvaluationOptions.defaults().threshold("cost=" + cost).lossColumn("amount"));

      assertThat(total.applyAsDouble(result.model().threshold())).isEqualTo(least);
      assertThat(cost * result.alerts() + result.missedLoss()).isEqualTo(least);
    }
  }

  @Test
  void alertsADayFitTheCapacityAndACostNeedsItsLosses() throws IOException {
    Model model =
        Flags.train(
            payments(0),
            "--label=y",
            "--time-column=t",
            "--effort=low",
            "--threshold=alerts=10/day");
    Rows later = Rows.inFiles(List.of(payments(1)));

    assertThat(Evaluator.evaluate(model, later).alerts()).isBetween(60.0, 140.0);
    assertThat(
            Evaluator.evaluate(
                    model, later, EvaluationOptions.defaults().threshold("alerts=20/day"))
                .alerts())
        .isBetween(180.0, 200.0);
    assertThatThrownBy(() -> Flags.train(payments(0), "--label=y", "--threshold=cost=5"))
        .hasMessageContaining("--loss-column");
    assertThatThrownBy(() -> Flags.train(payments(0), "--label=y", "--threshold=alerts=5/day"))
        .hasMessageContaining("--time-column");
  }

  /** The highest 10 rows hold 5 positives, and the others are negative but for the last. */
  private static QualityAccumulator ranked(double lastLoss, double lift) {
    var rows = new QualityAccumulator();
    for (int row = 0; row < 1000; row++) {
      boolean positive = (row < 10 && row % 2 == 0) || row == 999;
      rows.add(-row / 100.0 + (positive ? lift : 0), positive, 1, row == 999 ? lastLoss : 200);
    }
    return rows;
  }

  @Test
  void oneLargeLossAmongLowScoresBuysNoAlertsForAll() {
    QualityAccumulator rows = ranked(6000, 0);

    assertThat(
            rows.ranking()
                .alerts(ThresholdGoal.parse("cost=5").choose(rows, rows, true).threshold()))
        .isBetween(1, 10);
  }

  @Test
  void aModelThatFlattersItsOwnPositivesStillFillsTheCapacity() {
    QualityAccumulator later = ranked(200, 0);

    assertThat(
            later
                .ranking()
                .alerts(
                    ThresholdGoal.parse("alerts=0.5%")
                        .choose(later, ranked(200, 20), true)
                        .threshold()))
        .isBetween(4, 5);
  }
}
