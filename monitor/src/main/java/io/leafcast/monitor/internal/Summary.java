package io.leafcast.monitor.internal;

import io.leafcast.model.internal.Logistic;
import io.leafcast.schemas.internal.AvroInput;
import io.leafcast.schemas.internal.AvroOutput;
import io.leafcast.schemas.internal.Score;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Sums over some rows of one version. Parts merge by adding, in any order and from any instance.
 */
final class Summary {
  static final String TOTALS = "totals";
  static final String SCORE = "score";
  static final String LEAVES = "leaves";
  static final String COLUMN = "column ";

  // The places in the totals, and the first three also in a step of the margin.
  static final int SCORED = 0;
  static final int POSITIVE_WEIGHT = 1;
  static final int NEGATIVE_WEIGHT = 2;
  static final int LABELLED = 3;
  static final int POSITIVES = 4;
  static final int LOSS = 5;
  static final int EXPECTED = 6;
  static final int CANARY = 7;
  static final int SHADOW = 8;
  private static final int TOTAL_COUNT = 9;

  /** Margins are ranked in steps of one over this, which is all that keeps AUC from being exact. */
  static final int STEPS_PER_UNIT = 256;

  private static final double WIDEST_MARGIN = 20;

  /** The totals, and the counts in each bin that drift is measured by. */
  final Map<String, double[]> sums = new TreeMap<>();

  final NavigableMap<Integer, double[]> steps = new TreeMap<>();

  double[] totals() {
    return counts(TOTALS, TOTAL_COUNT);
  }

  double[] counts(String name, int size) {
    return sums.computeIfAbsent(name, same -> new double[size]);
  }

  /** {@code label} is 1, 0 or {@link Score#NO_LABEL}. */
  void add(double margin, int label, double weight) {
    double[] totals = totals();
    double[] step =
        steps.computeIfAbsent(
            (int)
                Math.floor(
                    Math.max(-WIDEST_MARGIN, Math.min(WIDEST_MARGIN, margin)) * STEPS_PER_UNIT),
            same -> new double[NEGATIVE_WEIGHT + 1]);
    totals[SCORED]++;
    step[SCORED]++;
    if (label != Score.NO_LABEL) {
      int side = label == 1 ? POSITIVE_WEIGHT : NEGATIVE_WEIGHT;
      totals[side] += weight;
      step[side] += weight;
      totals[LABELLED]++;
      totals[POSITIVES] += label;
      totals[LOSS] += weight * Logistic.loss(margin, label == 1);
      totals[EXPECTED] += weight * Logistic.probability(margin);
    }
  }

  Summary merge(Summary other) {
    other.sums.forEach((name, more) -> sums.merge(name, more, Summary::added));
    other.steps.forEach((step, more) -> steps.merge(step, more, Summary::added));
    return this;
  }

  void write(AvroOutput out) {
    out.writeMap(sums, out::writeDoubles)
        .writeList(
            List.copyOf(steps.entrySet()),
            step -> out.writeLong(step.getKey()).writeDoubles(step.getValue()));
  }

  static Summary read(AvroInput in) {
    var summary = new Summary();
    summary.sums.putAll(in.readMap(AvroInput::readDoubles));
    in.readItems(() -> summary.steps.put(in.readInt(), in.readDoubles()));
    return summary;
  }

  private static double[] added(double[] sum, double[] more) {
    Arrays.setAll(sum, i -> sum[i] + (i < more.length ? more[i] : 0));
    return sum;
  }
}
