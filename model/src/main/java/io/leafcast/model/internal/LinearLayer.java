package io.leafcast.model.internal;

import java.util.List;

/**
 * margin = bias + the weight of each tree's leaf + the terms.
 *
 * @param leafWeights by one-hot position
 */
public record LinearLayer(double bias, double[] leafWeights, List<Term> terms) {
  public LinearLayer {
    terms = List.copyOf(terms);
    Checks.weights("the bias", bias);
    Checks.weights("a leaf's weight", leafWeights);
  }

  /** The layer that scores just as the trees do alone. */
  public static LinearLayer of(Forest forest) {
    return new LinearLayer(forest.baseMargin(), forest.leafValues(), List.of());
  }
}
