package io.leafcast.trainer.internal.ensemble;

import io.leafcast.model.internal.math.Logistic;
import io.leafcast.trainer.internal.examples.Examples;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * The labels of rows that models were not fitted on, gathered in this JVM. A model's margins on
 * them are an array in the same order.
 *
 * @param signedWeights each row's weight, negated if its label is negative
 */
record HeldOut(double[] signedWeights) {
  /** More rows than this from one fold would not make a few weights any better. */
  static final int MOST_ROWS = 200_000;

  static HeldOut of(Examples rows) {
    return new HeldOut(
        rows.gather(all -> all.mapToDouble(row -> row.positive() ? row.weight() : -row.weight())));
  }

  static double[] joined(List<double[]> parts) {
    return parts.stream().flatMapToDouble(DoubleStream::of).toArray();
  }

  int rows() {
    return signedWeights.length;
  }

  double loss(double[] margins) {
    double sum = 0;
    for (int row = 0; row < rows(); row++) {
      sum += loss(row, margins[row]);
    }
    return sum;
  }

  double loss(int row, double margin) {
    return Math.abs(signedWeights[row]) * Logistic.loss(margin, signedWeights[row] > 0);
  }
}
