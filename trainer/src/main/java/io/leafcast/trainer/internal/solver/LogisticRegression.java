package io.leafcast.trainer.internal.solver;

/**
 * Finds the coefficients that minimise a likelihood's loss plus their penalties.
 *
 * <p>The search is preconditioned, which changes its speed but not its answer. Each feature is
 * centred on its mean, which decouples it from the bias, and is scaled by its curvature. Both are
 * applied to the coefficients and the gradient, never to the data, so one-hot blocks stay compact.
 */
public final class LogisticRegression {
  /** Keeps the scale finite for an unpenalised feature that no row has. */
  private static final double LEAST_CURVATURE = 1e-6;

  private final Likelihood likelihood;
  private final Penalty[] penalties;
  private final int bias;
  private final double[] means;
  private final double[] scales;

  private LogisticRegression(Likelihood likelihood, Penalty[] penalties, double[] start) {
    this.likelihood = likelihood;
    this.penalties = penalties;
    bias = start.length - 1;
    boolean hasBias = penalties.length == bias || Double.isFinite(penalties[bias].l2());
    means = new double[bias + 1];
    scales = new double[bias + 1];
    Likelihood.Sums curvature = likelihood.at(start, true);
    double[] sums = curvature.plain();
    double total = sums[bias] + LEAST_CURVATURE;
    for (int i = 0; i < bias; i++) {
      means[i] = hasBias ? sums[i] / total : 0;
      double centred = Math.max(0, curvature.squares()[i] - means[i] * sums[i]);
      scales[i] = 1 / Math.sqrt(centred + penalties[i].l2() + LEAST_CURVATURE);
    }
    scales[bias] = hasBias ? 1 / Math.sqrt(total) : 0;
  }

  /**
   * Returns the best coefficients, with the bias last.
   *
   * @param penalties one for each coefficient. An infinite penalty holds its coefficient at 0. The
   *     bias's penalty is optional, and has an effect only if it is infinite.
   * @param start where to begin, such as the answer to a similar problem
   */
  public static double[] fit(
      Likelihood likelihood, Penalty[] penalties, double[] start, Lbfgs.Limits limits) {
    return new LogisticRegression(likelihood, penalties, start).search(start, limits);
  }

  private double[] search(double[] start, Lbfgs.Limits limits) {
    var point = new double[bias + 1];
    var l1 = new double[bias + 1];
    double centredBias = start[bias];
    for (int i = 0; i < bias; i++) {
      point[i] = scales[i] == 0 ? 0 : start[i] / scales[i];
      l1[i] = penalties[i].l1() * scales[i];
      centredBias += start[i] * means[i];
    }
    point[bias] = scales[bias] == 0 ? 0 : centredBias / scales[bias];
    return coefficients(Lbfgs.minimize(this::evaluate, l1, point, limits));
  }

  private double evaluate(double[] point, double[] gradient) {
    double[] coefficients = coefficients(point);
    Likelihood.Sums slope = likelihood.at(coefficients, false);
    double value = slope.loss();
    for (int i = 0; i < bias; i++) {
      double pull = scales[i] == 0 ? 0 : penalties[i].l2() * coefficients[i];
      value += pull * coefficients[i] / 2;
      gradient[i] = (slope.plain()[i] - means[i] * slope.plain()[bias] + pull) * scales[i];
    }
    gradient[bias] = slope.plain()[bias] * scales[bias];
    return value;
  }

  private double[] coefficients(double[] point) {
    var coefficients = new double[bias + 1];
    double shift = 0;
    for (int i = 0; i <= bias; i++) {
      coefficients[i] = point[i] * scales[i];
      shift += coefficients[i] * means[i];
    }
    coefficients[bias] -= shift;
    return coefficients;
  }
}
