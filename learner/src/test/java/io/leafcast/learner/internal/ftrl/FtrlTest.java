package io.leafcast.learner.internal.ftrl;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.leafcast.model.internal.math.Logistic;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FtrlTest {
  /**
   * FTRL-Proximal by its definition in McMahan et al. 2013, with no running z: a weight minimises
   * the sum of past gradients times it, the L2 penalty, and a pull toward each past weight.
   */
  private static final class ByDefinition {
    private static final double BETA = 3;
    private static final double L2 = 1;

    private final List<Double> gradients = new ArrayList<>();
    private final List<Double> weights = new ArrayList<>();

    double weight(double alpha) {
      double squares = 0;
      double slope = 0;
      double curvature = L2 + BETA / alpha;
      for (int step = 0; step < gradients.size(); step++) {
        double before = Math.sqrt(squares);
        squares += gradients.get(step) * gradients.get(step);
        double sigma = (Math.sqrt(squares) - before) / alpha;
        slope += gradients.get(step) - sigma * weights.get(step);
        curvature += sigma;
      }
      return -slope / curvature;
    }

    void learn(double alpha, double gradient) {
      weights.add(weight(alpha));
      gradients.add(gradient);
    }
  }

  @ParameterizedTest
  @CsvSource({"1,0.03", "2,0.3", "3,5"})
  void aRegressionGetsTheWeightsThatThePapersObjectiveGives(long seed, double alpha) {
    var random = new SplittableRandom(seed);
    var ftrl = new Ftrl(8, alpha);
    List<ByDefinition> paper = Stream.generate(ByDefinition::new).limit(8).toList();
    for (int example = 0; example < 600; example++) {
      int[] active = {random.nextInt(4), 4 + random.nextInt(4)};
      double value = random.nextDouble(-1, 1);
      int label = random.nextDouble() < (active[0] + value + 1) / 5 ? 1 : 0;
      double own =
          Logistic.probability(ftrl.change(active[0]) + value * ftrl.change(active[1])) - label;
      double other =
          1
                  / (1
                      + Math.exp(
                          -paper.get(active[0]).weight(alpha)
                              - value * paper.get(active[1]).weight(alpha)))
              - label;
      ftrl.learn(active[0], own);
      ftrl.learn(active[1], own * value);
      paper.get(active[0]).learn(alpha, other);
      paper.get(active[1]).learn(alpha, other * value);
    }

    for (int coordinate = 0; coordinate < 8; coordinate++) {
      assertThat(ftrl.change(coordinate))
          .isNotZero()
          .isCloseTo(paper.get(coordinate).weight(alpha), within(1e-10));
    }
  }

  @Test
  void anOldWeightStillMovesWhereThePapersWouldHaveAllButStopped() {
    var ftrl = new Ftrl(1, 0.1);
    IntStream.range(0, 1_000_000).forEach(step -> ftrl.learn(0, step % 2 == 0 ? 1 : -1));
    double before = ftrl.change(0);

    ftrl.learn(0, -1);

    assertThat(ftrl.change(0) - before)
        .isCloseTo(1 / ((3 + Math.sqrt(400)) / 0.1 + 1), within(1e-12));
  }
}
