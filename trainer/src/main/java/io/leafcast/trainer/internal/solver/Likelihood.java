package io.leafcast.trainer.internal.solver;

/**
 * The weighted log loss of some rows, as a function of the coefficients. The last coefficient is
 * the bias. Every result is a plain sum over rows, so parts of the data can be summed apart.
 */
public interface Likelihood {
  /** The loss. Its gradient is written over {@code gradient}. */
  double loss(double[] coefficients, double[] gradient);

  /** For each feature x, the sums of h·x and of h·x², where h is a row's second derivative. */
  void curvature(double[] coefficients, double[] sums, double[] squares);
}
