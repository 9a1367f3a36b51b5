package io.leafcast.trainer.internal.ensemble;

import io.leafcast.model.internal.definition.Forest;
import io.leafcast.trainer.internal.trees.TreeFitter;
import java.util.List;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;

/**
 * Converts a booster's margins to log-odds (Platt scaling), for an objective that is not logistic.
 */
record Calibration(double factor, double shift) {
  static final Calibration NONE = new Calibration(1, 0);

  private static final double WEAK_PRECISION = 0.01;

  private static final double FIXING_PRECISION = 1e12;

  /** Whether the fitter's margins may be anything but the log-odds of the positive label. */
  static boolean mayBeNeeded(TreeFitter fitter) {
    return !fitter.givesLogOdds() || fitter.isGiven();
  }

  /** Log-odds are kept as they are, or turned round if they are those of the negative label. */
  static Calibration of(TreeFitter fitter, double[] margins, HeldOut rows) {
    if (!mayBeNeeded(fitter)) {
      return NONE;
    }
    Calibration fitted = fit(margins, rows);
    return fitter.givesLogOdds() ? new Calibration(fitted.factor < 0 ? -1 : 1, 0) : fitted;
  }

  static Calibration fit(double[] margins, HeldOut rows) {
    return fit(margins, rows, 0, WEAK_PRECISION);
  }

  /** Fits only the shift. */
  static Calibration shift(double[] margins, HeldOut rows) {
    return fit(margins, rows, 1, FIXING_PRECISION);
  }

  private static Calibration fit(double[] margins, HeldOut rows, double factor, double precision) {
    var prior =
        new MarginRegression.Prior(
            new ArrayRealVector(new double[] {factor, 0}),
            MatrixUtils.createRealDiagonalMatrix(new double[] {precision, WEAK_PRECISION}));
    MarginRegression found = MarginRegression.fit(List.of(margins), rows, prior);
    return new Calibration(found.coefficients()[0], found.intercept());
  }

  Forest apply(Forest forest) {
    return forest.rescaled(factor, shift);
  }

  double[] apply(double[] margins) {
    return DoubleStream.of(margins).map(margin -> factor * margin + shift).toArray();
  }
}
