package io.leafcast.trainer.internal.review;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Thresholds;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.report.internal.inspection.Importances;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.NumberSummary;
import io.leafcast.trainer.internal.examples.SlotBuffer;
import io.leafcast.trainer.internal.features.FeaturePlan;
import java.util.HashMap;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds columns that nearly decide the label by themselves, as one does that is filled in only once
 * the outcome is known. Each value, or each narrow range of numbers, predicts the rate of positives
 * that it has in one half of a sample, and is judged on the other half.
 */
final class Leaks {
  private static final int MOST_COLUMNS_TRIED = 20;
  private static final int ROWS_OF_EACH_LABEL = 5_000;
  private static final int BINS_OF_EACH_LABEL = 16;

  /** With fewer rows of a label, a column may separate them by chance. */
  private static final int FEWEST_ROWS = 10;

  /** A column decides the label if it leaves less than this share of the base rate's loss. */
  private static final double ENTROPY_OF_A_LEAK = 0.25;

  private final Examples all;
  private final List<Example> sample;
  private final SlotBuffer buffer;

  /** How many rows each sampled positive stands for. */
  private final double ofPositive;

  private final double ofNegative;

  private final boolean isByTime;

  private Leaks(Examples all, Settings settings, FeaturePlan plan) {
    double negativeRate = settings.get(SplitSettings.NEGATIVE_RATE);
    isByTime = settings.has(SplitSettings.TIME_COLUMN);
    this.all = all;
    sample = all.collectOfEachLabel(ROWS_OF_EACH_LABEL);
    buffer = plan.newBuffer();
    long positives = sample.stream().filter(Example::positive).count();
    ofPositive = (double) all.positives() / positives;
    ofNegative = (all.rows() - all.positives()) / negativeRate / (sample.size() - positives);
  }

  /** Returns the names of such columns, from among those that matter most to the trees. */
  static List<String> find(
      ModelDefinition model, Examples rows, Settings settings, FeaturePlan plan) {
    if (rows.minorityCount() < FEWEST_ROWS) {
      return List.of();
    }
    var leaks = new Leaks(rows, settings, plan);
    List<Column> columns = model.features().columns();
    int[][] sources = model.features().sources();
    return Importances.rankedFields(model)
        .limit(MOST_COLUMNS_TRIED)
        .filter(
            field ->
                IntStream.range(0, columns.size())
                    .filter(slot -> sources[slot].length == 1 && sources[slot][0] == field)
                    .anyMatch(slot -> leaks.decides(slot, columns.get(slot).cardinality() > 0)))
        .mapToObj(field -> columns.get(field).name())
        .toList();
  }

  private boolean decides(int slot, boolean isCategory) {
    double[] values = sample.stream().mapToDouble(row -> buffer.columns(row)[slot]).toArray();
    double[] bins = isCategory ? values : bins(values);
    var counts = new HashMap<Double, double[]>();
    for (int i = 0; i < bins.length; i++) {
      Example row = sample.get(i);
      counts.computeIfAbsent(bins[i], bin -> new double[4])[2 * half(row) + row.label()]++;
    }
    double positives = all.positives();
    double rate = positives / (positives + ofNegative * (sample.size() - positives / ofPositive));
    double loss = 0;
    double baseLoss = 0;
    for (double[] bin : counts.values()) {
      for (int half = 0; half < 2; half++) {
        double positive = ofPositive * bin[2 * half + 1];
        double predicted = (positive + rate / 2) / (positive + ofNegative * bin[2 * half] + 0.5);
        loss += loss(predicted, bin, 1 - half);
        baseLoss += loss(rate, bin, 1 - half);
      }
    }
    return loss < ENTROPY_OF_A_LEAK * baseLoss;
  }

  private double loss(double probability, double[] bin, int half) {
    return -ofPositive * bin[2 * half + 1] * Math.log(probability)
        - ofNegative * bin[2 * half] * Math.log1p(-probability);
  }

  /** The edges are quantiles of each label, so that rare positives get bins of their own. */
  private double[] bins(double[] values) {
    double[] edges =
        Stream.of(true, false)
            .map(
                positive ->
                    NumberSummary.of(
                        IntStream.range(0, values.length)
                            .filter(i -> sample.get(i).positive() == positive)
                            .mapToDouble(i -> values[i])
                            .toArray()))
            .flatMapToDouble(
                own ->
                    DoubleStream.concat(
                        DoubleStream.of(own.edges(binsOfEachLabel())),
                        DoubleStream.of(Math.nextDown(own.min()), own.max())))
            .map(edge -> edge + 0.0)
            .sorted()
            .distinct()
            .toArray();
    return DoubleStream.of(values)
        .map(value -> Double.isNaN(value) ? value : Thresholds.countBelow(edges, value))
        .toArray();
  }

  private int binsOfEachLabel() {
    return (int) Math.min(BINS_OF_EACH_LABEL, all.minorityCount() / FEWEST_ROWS);
  }

  /** Rows of one group or one period stay together, since they may share a label with no leak. */
  private int half(Example row) {
    if (isByTime) {
      return row.period() % 2;
    }
    return Hashes.share(row.group(), 2) < 0.5 ? 0 : 1;
  }
}
