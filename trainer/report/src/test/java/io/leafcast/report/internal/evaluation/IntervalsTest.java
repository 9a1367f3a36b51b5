package io.leafcast.report.internal.evaluation;

import static org.assertj.core.api.Assertions.assertThat;

import io.leafcast.model.internal.definition.Review.Estimate;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.model.internal.quality.QualityAccumulator;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class IntervalsTest {
  private static final int SAMPLES = 400;

  private static Map<String, Estimate> estimates(Random random, int rows) {
    var scored = new QualityAccumulator();
    for (int row = 0; row < rows; row++) {
      double margin = 1.5 * random.nextGaussian() - 3;
      scored.add(margin, random.nextDouble() < Logistic.probability(margin), 1);
    }
    return Intervals.of(scored, 0.1, 0.2, 1);
  }

  @ParameterizedTest
  @ValueSource(ints = {300, 2000})
  void mostIntervalsHoldTheTrueFigureAndSomeDoNot(int rows) {
    var random = new Random(rows);
    Map<String, Estimate> truth = estimates(random, 400_000);
    var samples = Stream.generate(() -> estimates(random, rows)).limit(SAMPLES).toList();

    truth.forEach(
        (name, real) ->
            assertThat(
                    samples.stream()
                        .map(each -> each.get(name))
                        .filter(each -> each.low() <= real.value() && real.value() <= each.high())
                        .count())
                .as(name)
                .isBetween(SAMPLES * 9L / 10, SAMPLES - 1L));
  }
}
