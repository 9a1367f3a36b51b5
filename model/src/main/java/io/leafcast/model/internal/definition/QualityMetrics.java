package io.leafcast.model.internal.definition;

import java.io.Serializable;

/**
 * How well probabilities fit their labels. A figure that the rows do not define is NaN.
 *
 * @param normalizedEntropy the log loss divided by that of always answering the base rate
 * @param calibration the expected positives divided by the observed ones
 */
public record QualityMetrics(
    long rows,
    long positives,
    double auc,
    double logLoss,
    double normalizedEntropy,
    double calibration)
    implements Serializable {}
