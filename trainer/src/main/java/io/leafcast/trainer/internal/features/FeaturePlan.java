package io.leafcast.trainer.internal.features;

import io.leafcast.model.internal.Column;
import io.leafcast.model.internal.Features;
import io.leafcast.model.internal.Transform;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The transforms fitted to the training rows, and which slots each half of the model reads.
 *
 * @param treeSlots the slot behind each of the booster's features
 * @param numbers the linear layer's numbers; it also reads every category column
 */
public record FeaturePlan(Features features, int[] treeSlots, List<ScaledNumber> numbers) {
  /**
   * Trees that split on the values of a wider category mostly learn their rows by heart. They get
   * how common the value is instead, and the linear layer gives each value its weight.
   */
  static final int WIDEST_FOR_TREES = 64;

  /** Twice that of a normal distribution. */
  private static final double HEAVY_TAILED_KURTOSIS = 6;

  /** Past this, fourth powers come near the end of a double's range. */
  private static final double HUGE = 1e50;

  /** A slot with the range, mean and deviation of its finite training values. */
  public record ScaledNumber(int slot, double min, double max, double mean, double deviation) {
    /** In deviations from the mean, which a missing value is at. */
    public double standardize(double value) {
      return Double.isNaN(value) ? 0 : (Math.max(min, Math.min(max, value)) - mean) / deviation;
    }
  }

  public static FeaturePlan fit(List<Column> columns, Examples rows) {
    var transforms = new ArrayList<Transform>();
    var numbers = new ArrayList<ScaledNumber>();
    int[] treeSlots = IntStream.range(0, columns.size()).toArray();
    for (int column = 0; column < columns.size(); column++) {
      int cardinality = columns.get(column).cardinality();
      int nextSlot = columns.size() + transforms.size();
      if (cardinality - 1 > WIDEST_FOR_TREES) {
        treeSlots[column] = nextSlot;
        transforms.add(counts(rows, column, cardinality));
      } else if (cardinality == 0) {
        double[] values = rows.present(column).filter(Double::isFinite).toArray();
        var log = new Transform.SignedLog(0);
        double[] logs = Arrays.stream(values).map(x -> log.apply(new double[] {x})).toArray();
        ScaledNumber plain = scale(column, values);
        ScaledNumber logged = scale(nextSlot, logs);
        double kurtosis = kurtosis(plain, values);
        if (Math.max(-plain.min(), plain.max()) > HUGE
            || (kurtosis > HEAVY_TAILED_KURTOSIS && kurtosis(logged, logs) < 0.9 * kurtosis)) {
          transforms.add(new Transform.SignedLog(column));
          numbers.add(logged);
        } else {
          numbers.add(plain);
        }
      }
    }
    // XGBoost gives a tie to the earlier feature, and the file's order should not decide that.
    int[] byName =
        IntStream.range(0, columns.size())
            .boxed()
            .sorted(Comparator.comparing(column -> columns.get(column).name()))
            .mapToInt(column -> treeSlots[column])
            .toArray();
    return new FeaturePlan(new Features(columns, false, transforms), byName, numbers);
  }

  /** An unseen value counts as 1, as a training row's own value does at the least. */
  private static Transform counts(Examples rows, int column, int cardinality) {
    var counts = new double[cardinality];
    rows.present(column).forEach(code -> counts[(int) code]++);
    counts[cardinality - 1] = 1;
    return new Transform.Lookup(column, counts, Double.NaN);
  }

  private static ScaledNumber scale(int slot, double[] values) {
    if (values.length == 0) {
      return new ScaledNumber(slot, 0, 0, 0, 1);
    }
    var range = Arrays.stream(values).summaryStatistics();
    double mean = range.getAverage();
    double squares = Arrays.stream(values).map(x -> (x - mean) * (x - mean)).sum();
    double deviation = Math.sqrt(squares / values.length);
    boolean varies = range.getMin() < range.getMax() && deviation > 0;
    return new ScaledNumber(
        slot,
        range.getMin(),
        range.getMax(),
        varies ? mean : range.getMin(),
        varies ? deviation : 1);
  }

  private static double kurtosis(ScaledNumber number, double[] values) {
    return Arrays.stream(values)
        .map(number::standardize)
        .map(z -> z * z * z * z)
        .average()
        .orElse(0);
  }
}
