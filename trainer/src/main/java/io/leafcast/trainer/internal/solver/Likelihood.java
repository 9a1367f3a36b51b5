package io.leafcast.trainer.internal.solver;

/**
 * The weighted log loss of some rows, as a function of the coefficients. The last coefficient is
 * the bias. Every result is a plain sum over rows, so parts of the data can be summed apart.
 */
public interface Likelihood {
  /** Returns the loss, and writes its gradient into {@code gradient}. */
  double loss(double[] coefficients, double[] gradient);

  /**
   * Computes, for each feature x, the sums of h·x and of h·x², where h is the second derivative of
   * a row's loss.
   */
  void curvature(double[] coefficients, double[] sums, double[] squares);
}
