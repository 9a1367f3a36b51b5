package io.leafcast.trainer.internal.linear;

/**
 * How the linear layer is fitted: as a correction to a weighted sum of the two {@link BaseModels}.
 *
 * <pre>
 * margin = treeFactor * treeMargin + linearFactor * regressionMargin + correction
 * </pre>
 *
 * <p>The first two terms are a fixed offset, and the correction is a regularized logistic
 * regression on top of it. All three are linear in the same features, so they collapse into one
 * layer. With a tree factor of 0.7, a leaf of value 0.5 whose correction is 0.02 gets the weight
 * 0.7 * 0.5 + 0.02 = 0.37. With both factors at 0, this is the textbook GBDT+LR.
 *
 * @param correction the penalties of the correction; with none, only its bias is fitted
 */
public record Blend(double treeFactor, double linearFactor, Penalties correction) {}
