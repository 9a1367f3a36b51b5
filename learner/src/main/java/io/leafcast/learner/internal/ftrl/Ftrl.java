package io.leafcast.learner.internal.ftrl;

import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;

/**
 * Changes to a model's weights, by FTRL-Proximal (McMahan et al. 2013) with no L1, and the losses
 * that they had on examples before learning from them.
 *
 * <p>A weight's rate falls with the gradients that it has seen. Their sum is held to a limit, so
 * that an old weight can still follow a new drift.
 */
final class Ftrl {
  private static final double BETA = 3;
  private static final double L2 = 1;
  private static final double MOST_SQUARES = 400;

  private final double alpha;
  private final double[] z;
  private final double[] squares;
  long examples;
  double ownLoss;
  double liveLoss;

  Ftrl(int size, double alpha) {
    this(alpha, new double[size], new double[size]);
  }

  private Ftrl(double alpha, double[] z, double[] squares) {
    this.alpha = alpha;
    this.z = z;
    this.squares = squares;
  }

  double change(int coordinate) {
    return -z[coordinate] / inverseLearningRate(coordinate);
  }

  void learn(int coordinate, double gradient) {
    double change = change(coordinate);
    double before = inverseLearningRate(coordinate);
    squares[coordinate] = Math.min(MOST_SQUARES, squares[coordinate] + gradient * gradient);
    z[coordinate] += gradient - (inverseLearningRate(coordinate) - before) * change;
  }

  Ftrl copy() {
    return new Ftrl(alpha, z.clone(), squares.clone()).with(examples, ownLoss, liveLoss);
  }

  void write(AvroOutput out) {
    out.writeDouble(alpha)
        .writeDoubles(z)
        .writeDoubles(squares)
        .writeLong(examples)
        .writeDouble(ownLoss)
        .writeDouble(liveLoss);
  }

  static Ftrl read(AvroInput in) {
    return new Ftrl(in.readDouble(), in.readDoubles(), in.readDoubles())
        .with(in.readLong(), in.readDouble(), in.readDouble());
  }

  private Ftrl with(long count, double own, double live) {
    examples = count;
    ownLoss = own;
    liveLoss = live;
    return this;
  }

  private double inverseLearningRate(int coordinate) {
    return (BETA + Math.sqrt(squares[coordinate])) / alpha + L2;
  }
}
