package io.leafcast.model.internal.definition;

import java.io.Serializable;
import java.util.List;

/**
 * margin = bias + the weight of each tree's leaf + the terms.
 *
 * @param leafWeights by one-hot position
 * @param termMeans what each term adds on average over the training rows; empty where not known
 */
public record LinearLayer(double bias, double[] leafWeights, List<Term> terms, double[] termMeans)
    implements Serializable {
  public LinearLayer {
    terms = List.copyOf(terms);
    ModelChecks.weights("the bias", bias);
    ModelChecks.weights("a leaf's weight", leafWeights);
    ModelChecks.weights("a term's mean", termMeans);
    ModelChecks.require(
        termMeans.length == 0 || termMeans.length == terms.size(),
        "its terms do not each have a mean");
  }

  public LinearLayer(double bias, double[] leafWeights, List<Term> terms) {
    this(bias, leafWeights, terms, new double[0]);
  }

  public LinearLayer withBias(double other) {
    return new LinearLayer(other, leafWeights, terms, termMeans);
  }

  /** The layer that scores just as the trees do alone. */
  public static LinearLayer of(Forest forest) {
    return new LinearLayer(forest.baseMargin(), forest.leafValues(), List.of());
  }
}
