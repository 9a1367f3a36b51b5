package io.leafcast.monitor.internal.state;

import io.leafcast.model.internal.math.Logistic;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.score.Score;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Sums over some rows of one version. Parts merge by adding, in any order and from any instance.
 */
public final class WindowSummary {
  static final String TOTALS = "totals";
  public static final String SCORE = "score";
  public static final String LEAVES = "leaves";
  public static final String COLUMN = "column ";

  // Indexes into the totals. The first three also index the sums of each margin step.
  public static final int SCORED = 0;
  public static final int POSITIVE_WEIGHT = 1;
  public static final int NEGATIVE_WEIGHT = 2;
  public static final int LABELLED = 3;
  public static final int POSITIVES = 4;
  public static final int LOSS = 5;
  public static final int EXPECTED = 6;
  public static final int CANARY = 7;
  public static final int SHADOW = 8;
  private static final int TOTAL_COUNT = 9;

  /**
   * For AUC, margins are bucketed into this many steps per unit. That is its only approximation.
   */
  public static final int STEPS_PER_UNIT = 256;

  private static final double WIDEST_MARGIN = 20;

  /** The totals, and the counts in each bin that drift is measured by. */
  public final Map<String, double[]> sums = new TreeMap<>();

  public final NavigableMap<Integer, double[]> steps = new TreeMap<>();

  public double[] totals() {
    return counts(TOTALS, TOTAL_COUNT);
  }

  public double[] counts(String name, int size) {
    return sums.computeIfAbsent(name, same -> new double[size]);
  }

  /** {@code label} is 1, 0 or {@link Score#NO_LABEL}. */
  public void add(double margin, int label, double weight) {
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

  public WindowSummary merge(WindowSummary other) {
    other.sums.forEach((name, more) -> sums.merge(name, more, WindowSummary::added));
    other.steps.forEach((step, more) -> steps.merge(step, more, WindowSummary::added));
    return this;
  }

  void write(AvroOutput out) {
    out.writeMap(sums, out::writeDoubles)
        .writeList(
            List.copyOf(steps.entrySet()),
            step -> out.writeLong(step.getKey()).writeDoubles(step.getValue()));
  }

  static WindowSummary read(AvroInput in) {
    var summary = new WindowSummary();
    summary.sums.putAll(in.readMap(AvroInput::readDoubles));
    in.readItems(() -> summary.steps.put(in.readInt(), in.readDoubles()));
    return summary;
  }

  private static double[] added(double[] sum, double[] more) {
    Arrays.setAll(sum, i -> sum[i] + (i < more.length ? more[i] : 0));
    return sum;
  }
}
