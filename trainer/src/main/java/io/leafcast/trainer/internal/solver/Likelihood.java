package io.leafcast.trainer.internal.solver;

import io.leafcast.data.internal.shards.Shards;
import java.io.Serializable;

/**
 * The weighted log loss of some rows, as a function of the coefficients. The last coefficient is
 * the bias. Every result is a plain sum over rows, so parts of the data can be summed apart.
 */
public interface Likelihood {
  /**
   * The loss, and for each feature x the sums of d·x and of d·x², where d is a derivative of a
   * row's loss. Those of the first derivative are the gradient, and have no squares.
   */
  record Sums(double loss, double[] plain, double[] squares) implements Serializable {
    public Sums plus(Sums later) {
      return new Sums(
          loss + later.loss, Shards.add(plain, later.plain), Shards.add(squares, later.squares));
    }
  }

  /** Returns the sums of the first derivative, or of the {@code second}. */
  Sums at(double[] coefficients, boolean second);
}
