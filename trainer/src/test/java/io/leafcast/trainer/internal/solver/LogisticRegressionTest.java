package io.leafcast.trainer.internal.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import de.bwaldvogel.liblinear.Feature;
import de.bwaldvogel.liblinear.FeatureNode;
import de.bwaldvogel.liblinear.Linear;
import de.bwaldvogel.liblinear.Parameter;
import de.bwaldvogel.liblinear.Problem;
import de.bwaldvogel.liblinear.SolverType;
import io.leafcast.model.internal.math.Logistic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.ForkJoinPool;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LogisticRegressionTest {
  private static final Lbfgs.Limits TIGHT = new Lbfgs.Limits(2000, 1e-14);
  private static final int NARROW = 200;
  private static final int WIDE = 300;
  private static final int FEATURES = NARROW + WIDE + 1;

  /** Two one-hot blocks and a number that is far from centred. */
  private static final class Rows {
    final int count;
    final FeatureBlock.OneHot narrow;
    final FeatureBlock.OneHot wide;
    final float[] numbers;
    final boolean[] positive;
    final Feature[][] sparse;

    Rows(long seed, int count) {
      var random = new Random(seed);
      this.count = count;
      narrow = FeatureBlock.OneHot.of(NARROW, count);
      wide = FeatureBlock.OneHot.of(WIDE, count);
      numbers = new float[count];
      positive = new boolean[count];
      sparse = new Feature[count][];
      for (int row = 0; row < count; row++) {
        int one = random.nextInt(NARROW);
        int other = random.nextInt(1 + random.nextInt(WIDE));
        narrow.set(row, one);
        wide.set(row, other);
        numbers[row] = (float) (5 + random.nextGaussian());
        double margin = Math.sin(one) + Math.cos(other) + numbers[row] - 6;
        positive[row] = random.nextDouble() < Logistic.probability(margin);
        sparse[row] =
            new Feature[] {
              new FeatureNode(one + 1, 1),
              new FeatureNode(NARROW + other + 1, 1),
              new FeatureNode(FEATURES, numbers[row]),
              new FeatureNode(FEATURES + 1, 1)
            };
      }
    }

    Likelihood likelihood(IntToDoubleFunction weight, IntToDoubleFunction offset) {
      var targets = new RowLikelihood.Targets(row -> positive[row], weight, offset);
      return new RowLikelihood(
          List.of(narrow, wide, new FeatureBlock.Dense(numbers)), targets, count);
    }

    double margin(int row, double[] coefficients) {
      return Stream.of(sparse[row])
          .mapToDouble(cell -> coefficients[cell.getIndex() - 1] * cell.getValue())
          .sum();
    }
  }

  private static Penalty[] all(Penalty penalty) {
    return Collections.nCopies(FEATURES, penalty).toArray(Penalty[]::new);
  }

  @ParameterizedTest
  @EnumSource(names = {"L2R_LR", "L1R_LR"})
  void reachesLiblinearsOptimum(SolverType type) {
    var rows = new Rows(1, 3000);
    var problem = new Problem();
    problem.l = rows.count;
    problem.n = FEATURES + 1;
    problem.bias = 1;
    problem.x = rows.sparse;
    problem.y =
        IntStream.range(0, rows.count).mapToDouble(i -> rows.positive[i] ? 1 : -1).toArray();
    var parameter = new Parameter(type, 1, 1e-9);
    parameter.setRegularizeBias(false);
    Linear.disableDebugOutput();
    var reference = Linear.train(problem, parameter);
    double[] expected =
        Arrays.stream(reference.getFeatureWeights())
            .map(w -> w * reference.getLabels()[0])
            .toArray();

    Penalty penalty = type == SolverType.L2R_LR ? Penalty.ridge(1) : new Penalty(0, 1);
    double[] found =
        LogisticRegression.fit(
            rows.likelihood(row -> 1, row -> 0), all(penalty), new double[FEATURES + 1], TIGHT);

    assertThat(objective(rows, found, penalty))
        .isCloseTo(objective(rows, expected, penalty), within(1e-5));
    assertThat(found).containsExactly(expected, within(5e-3));
  }

  private static double objective(Rows rows, double[] coefficients, Penalty penalty) {
    return IntStream.range(0, rows.count)
            .mapToDouble(i -> (rows.positive[i] ? -1 : 1) * rows.margin(i, coefficients))
            .map(against -> Math.log1p(Math.exp(against)))
            .sum()
        + Arrays.stream(coefficients, 0, FEATURES)
            .map(w -> penalty.l2() * w * w / 2 + penalty.l1() * Math.abs(w))
            .sum();
  }

  @Property(tries = 10, seed = "1")
  void meetsTheConditionsOfAnOptimumWithWeightsAnOffsetAndGroupPenalties(@ForAll long seed) {
    var rows = new Rows(seed, 600);
    var random = new Random(seed + 1);
    double[] weights = random.doubles(rows.count, 0, 3).toArray();
    double[] offsets = random.doubles(rows.count, -2, 2).toArray();
    Penalty[] penalties = all(new Penalty(random.nextDouble(), random.nextDouble()));
    Arrays.fill(penalties, 0, NARROW, Penalty.ridge(0.1 + 10 * random.nextDouble()));
    double[] start = random.doubles(FEATURES + 1, -1, 1).toArray();

    double[] found =
        LogisticRegression.fit(
            rows.likelihood(row -> weights[row], row -> offsets[row]), penalties, start, TIGHT);

    var gradient = new double[FEATURES + 1];
    for (int row = 0; row < rows.count; row++) {
      double p = 1 / (1 + Math.exp(-rows.margin(row, found) - offsets[row]));
      for (Feature cell : rows.sparse[row]) {
        gradient[cell.getIndex() - 1] +=
            weights[row] * (p - (rows.positive[row] ? 1 : 0)) * cell.getValue();
      }
    }
    assertThat(gradient[FEATURES]).isCloseTo(0, within(1e-3));
    for (int i = 0; i < FEATURES; i++) {
      double pull =
          gradient[i] + penalties[i].l2() * found[i] + penalties[i].l1() * Math.signum(found[i]);
      assertThat(pull).isCloseTo(0, within(5e-3 + (found[i] == 0 ? penalties[i].l1() : 0)));
    }
  }

  @Test
  void givesTheSameBitsOnAnyCountOfThreads() {
    Likelihood likelihood = new Rows(2, 340_000).likelihood(row -> 1, row -> 0);
    var limits = new Lbfgs.Limits(2, 0);
    var results = new ArrayList<double[]>();
    for (int threads : new int[] {1, 3}) {
      var pool = new ForkJoinPool(threads);
      results.add(
          pool.submit(
                  () ->
                      LogisticRegression.fit(
                          likelihood, all(Penalty.ridge(1)), new double[FEATURES + 1], limits))
              .join());
      pool.shutdown();
    }

    assertThat(results.get(0)).isEqualTo(results.get(1));
  }
}
