package io.leafcast.model.internal.quality;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.leafcast.model.internal.definition.QualityMetrics;
import io.leafcast.model.internal.math.Logistic;
import java.util.Arrays;
import java.util.SplittableRandom;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class QualityAccumulatorTest {
  @Property(tries = 100, seed = "1")
  void agreesWithTheDefinitionsOnTiesAndWeights(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    int rows = 2 + random.nextInt(60);
    double[] margins = random.ints(rows, -4, 4).mapToDouble(step -> step / 2.0).toArray();
    double[] weights = random.doubles(rows, 0.1, 3).toArray();
    int positives = 1 + random.nextInt(rows - 1);
    var quality = new QualityAccumulator();
    double wins = 0;
    double pairs = 0;
    double loss = 0;
    double baseLoss = 0;
    double expected = 0;
    for (int i = 0; i < rows; i++) {
      quality.add(margins[i], i < positives, weights[i]);
      double p = 1 / (1 + Math.exp(-margins[i]));
      loss -= weights[i] * Math.log(i < positives ? p : 1 - p);
      baseLoss -= weights[i] * Math.log(i < positives ? 0.3 : 0.7);
      expected += weights[i] * p;
      for (int j = positives; i < positives && j < rows; j++) {
        pairs += weights[i] * weights[j];
        wins += weights[i] * weights[j] * (1 + Math.signum(margins[i] - margins[j])) / 2;
      }
    }

    QualityMetrics figures = quality.figures(0.3);

    assertThat(figures.auc()).isCloseTo(wins / pairs, within(1e-12));
    assertThat(figures.logLoss()).isCloseTo(loss / Arrays.stream(weights).sum(), within(1e-12));
    assertThat(figures.normalizedEntropy()).isCloseTo(loss / baseLoss, within(1e-12));
    assertThat(figures.calibration())
        .isCloseTo(expected / Arrays.stream(weights, 0, positives).sum(), within(1e-10));
  }

  @Test
  void figuresThatOneClassDoesNotDefineAreNaN() {
    var quality = new QualityAccumulator();
    quality.add(800, false, 1);

    assertThat(quality.figures(Double.NaN))
        .isEqualTo(new QualityMetrics(1, 0, Double.NaN, 800, Double.NaN, Double.NaN));
  }

  @Property(tries = 3000, seed = "2")
  void thePortableLogarithmIsWithinAFewBitsOfTheLibrarys(@ForAll long seed) {
    var random = new SplittableRandom(seed);
    double x =
        Math.scalb(
            random.nextDouble(),
            random.nextBoolean() ? random.nextInt(-4, 4) : random.nextInt(-1000, 1024));

    double expected = StrictMath.log1p(x);
    assertThat(Logistic.log1p(x)).isCloseTo(expected, within(8 * Math.ulp(expected)));
  }
}
