package io.leafcast.report.internal.html;

import io.leafcast.model.internal.math.Logistic;
import io.leafcast.model.internal.quality.RankedRows;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;

/** Computes the ROC, precision-recall and calibration curves, as lists of x and y. */
final class Curves {
  /**
   * A point is kept only if it is this far from the last one, since a page cannot show smaller
   * steps.
   */
  private static final double VISIBLE = 0.002;

  private static final int CALIBRATION_BINS = 10;

  private Curves() {}

  static List<double[]> roc(RankedRows ranking) {
    double negatives = ranking.negativeWeight();
    double positives = ranking.positiveWeight();
    List<double[]> points =
        along(
            ranking,
            (truePositives, falsePositives) ->
                new double[] {falsePositives / negatives, truePositives / positives});
    points.add(0, new double[2]);
    return points;
  }

  static List<double[]> precisionRecall(RankedRows ranking) {
    double positives = ranking.positiveWeight();
    return along(
        ranking,
        (truePositives, falsePositives) ->
            new double[] {
              truePositives / positives, truePositives / (truePositives + falsePositives)
            });
  }

  /** The mean probability and the share of positives in each tenth of the rows. */
  static List<double[]> calibration(RankedRows ranking) {
    double total = ranking.weight();
    var bins = new double[CALIBRATION_BINS][3];
    double before = 0;
    for (int rank = 0; rank < ranking.margins().length; rank++) {
      double weight = ranking.positives()[rank] + ranking.negatives()[rank];
      double[] bin = bins[(int) Math.min(CALIBRATION_BINS - 1, CALIBRATION_BINS * before / total)];
      bin[0] += weight * Logistic.probability(ranking.margins()[rank]);
      bin[1] += ranking.positives()[rank];
      bin[2] += weight;
      before += weight;
    }
    return Stream.of(bins)
        .filter(bin -> bin[2] > 0)
        .map(bin -> new double[] {bin[0] / bin[2], bin[1] / bin[2]})
        .toList();
  }

  private static List<double[]> along(
      RankedRows ranking, BiFunction<Double, Double, double[]> point) {
    var points = new ArrayList<double[]>();
    double truePositives = 0;
    double falsePositives = 0;
    double[] last = {-1, -1};
    for (int rank = 0; rank < ranking.margins().length; rank++) {
      truePositives += ranking.positives()[rank];
      falsePositives += ranking.negatives()[rank];
      double[] next = point.apply(truePositives, falsePositives);
      if (Math.hypot(next[0] - last[0], next[1] - last[1]) > VISIBLE
          || rank == ranking.margins().length - 1) {
        points.add(next);
        last = next;
      }
    }
    return points;
  }
}
