package io.leafcast.trainer;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.data.Rows;
import io.leafcast.data.internal.sample.PaymentStream;
import io.leafcast.model.Model;
import io.leafcast.report.EvaluationOptions;
import io.leafcast.report.EvaluationResult;
import io.leafcast.report.Evaluator;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Holds each period of a backtest against a training and an evaluation of its own. */
class BacktestTest {
  private static final Instant FROM = Instant.parse("2026-01-15T00:00:00Z");
  private static final Duration DELAY = Duration.ofDays(1);

  @TempDir Path folder;

  private static TrainingOptions options() {
    return TrainingOptions.forLabel("fraud")
        .ignore(List.of("id"))
        .rounds(8)
        .depth(3)
        .set("time-column", "time")
        .set("history", "count by card over 1h", "positive-rate by terminal over 7d")
        .set("label-delay", "1d")
        .set("threshold", "cost=5")
        .set("loss-column", "amount");
  }

  @Test
  void everyPeriodHasTheFiguresOfSeparateCalls() throws IOException {
    Path all = new PaymentStream(1, 100).write(folder.resolve("all.csv"), 6000);
    List<String> lines = Files.readAllLines(all);

    BacktestResult result =
        Trainer.backtest(Rows.inFiles(List.of(all)), options(), Duration.ofDays(4), FROM);

    assertThat(result.periods()).hasSize(3);
    Model first = null;
    for (BacktestResult.Period period : result.periods()) {
      Model model =
          Trainer.train(List.of(between(lines, Instant.MIN, period.from().minus(DELAY))), options())
              .model();
      first = first == null ? model : first;
      Rows rows = Rows.inFiles(List.of(between(lines, period.from(), period.until())));
      EvaluationOptions past =
          EvaluationOptions.defaults().set("past", between(lines, Instant.MIN, period.from()));
      assertSame(period.retrained(), Evaluator.evaluate(model, rows, past));
      assertSame(period.neverRetrained(), Evaluator.evaluate(first, rows, past));
    }
    assertThat(result.periods().get(2).retrained().quality().logLoss())
        .isNotEqualTo(result.periods().get(2).neverRetrained().quality().logLoss());
    assertThat(result.toString()).contains("never retrained", "Total cost", "retraining every 4d");
    assertThat(result.toHtml()).contains("<svg", "2026-01-19");
  }

  @Test
  void aLabelThatComesAfterAPeriodBeginsDoesNotReachItsModel() throws IOException {
    var random = new Random(1);
    var figures = new ArrayList<Double>();
    List<GeneratedRows.Draw> draws =
        Stream.generate(() -> GeneratedRows.draw(random, -1)).limit(1600).toList();
    for (boolean areLateOnesPositive : List.of(false, true)) {
      Path file =
          GeneratedRows.write(
              folder.resolve("t.csv"),
              "t,known,a,b,y",
              draws.size(),
              row -> {
                Instant time = FROM.plusSeconds(1000L * (row - 1300));
                boolean isLate = row % 3 == 0 && row < 1300;
                int label = isLate ? (areLateOnesPositive ? 1 : 0) : draws.get(row).label();
                return "%s,%s,%s,%d"
                    .formatted(
                        time,
                        label == 0 ? "" : isLate ? FROM.plusSeconds(row) : time.plusSeconds(60),
                        draws.get(row).cells(),
                        label);
              });
      TrainingOptions options =
          TrainingOptions.forLabel("y")
              .rounds(5)
              .depth(3)
              .set("time-column", "t")
              .set("label-time", "known");
      figures.add(
          Trainer.backtest(Rows.inFiles(List.of(file)), options, Duration.ofDays(7), FROM)
              .periods()
              .get(0)
              .retrained()
              .quality()
              .logLoss());
    }

    assertThat(figures.get(1)).isEqualTo(figures.get(0)).isLessThan(0.7);
  }

  private static void assertSame(EvaluationResult found, EvaluationResult expected) {
    Function<EvaluationResult, List<Double>> figures =
        each ->
            List.of(
                each.quality().logLoss(),
                each.prAuc(),
                each.recall(),
                each.alerts(),
                each.missedLoss());
    assertThat(figures.apply(found)).isEqualTo(figures.apply(expected));
    assertThat(found.missedLoss()).isNotNaN();
  }

  private Path between(List<String> lines, Instant from, Instant until) throws IOException {
    return Files.write(
        Files.createTempFile(folder, "rows", ".csv"),
        Stream.concat(
                Stream.of(lines.get(0)),
                lines.stream()
                    .skip(1)
                    .filter(
                        line -> {
                          Instant time = Instant.parse(line.split(",")[1]);
                          return !time.isBefore(from) && time.isBefore(until);
                        }))
            .toList());
  }
}
