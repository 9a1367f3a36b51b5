package io.leafcast.trainer.internal.features;

import io.leafcast.model.internal.definition.SlotTypes;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.trainer.internal.dataset.Example;
import io.leafcast.trainer.internal.dataset.Examples;
import io.leafcast.trainer.internal.dataset.SlotBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Replaces the trees' high-cardinality categories by a count encoding and a target encoding. Trees
 * that split directly on such a category mostly overfit, so they get the value's frequency and its
 * smoothed share of positives instead.
 *
 * <p>The target encoding is out-of-fold. The training rows are hashed into five folds, which are
 * unrelated to the validation folds. Each row is encoded from the other four, so that its own label
 * does not leak into its features.
 *
 * <p>For example, the overall positive rate is 0.1, and a site occurs in 50 rows with 10 positives.
 * Fold 2 holds 10 of those rows, with 4 positives. Smoothing adds 10 rows at the overall rate:
 *
 * <pre>
 *                          count         target encoding
 * training row in fold 2   50            ( 6 + 10 * 0.1) / (40 + 10) = 0.140
 * new row, when serving    50 + 1 = 51   (10 + 10 * 0.1) / (50 + 10) = 0.183
 * </pre>
 */
public final class TargetEncoding {
  private static final int MAX_VALUES_FOR_TREES = 64;
  private static final int FOLDS = 5;

  /**
   * The smoothing: each value is encoded as if it had this many more rows at the overall positive
   * rate.
   */
  private static final double PRIOR_ROWS = 10;

  private TargetEncoding() {}

  /**
   * Returns the plan with encodings computed from the rows. Without target means, only the counts
   * are added.
   */
  public static FeaturePlan add(FeaturePlan plan, Examples rows, boolean withTargetMeans) {
    SlotTypes slots = plan.features().slots();
    int[] encodedSlots =
        IntStream.of(plan.treeSlots())
            .filter(slot -> slots.cardinality(slot) - 1 > MAX_VALUES_FOR_TREES)
            .toArray();
    if (encodedSlots.length == 0) {
      return plan;
    }
    float[][][] totals =
        rows.shards().reduce(shard -> totals(plan, shard, encodedSlots), TargetEncoding::merge);
    // The last list is the served model's.
    List<List<Transform>> tables =
        Stream.<List<Transform>>generate(ArrayList::new).limit(FOLDS + 1).toList();
    for (int i = 0; i < encodedSlots.length; i++) {
      float[][] own = totals[i];
      double[] weights = sum(own, 0, FOLDS);
      Transform counts = lookup(encodedSlots[i], Arrays.stream(weights).map(Math::rint));
      Transform countsWithOwn =
          lookup(encodedSlots[i], Arrays.stream(weights).map(weight -> Math.rint(weight) + 1));
      for (int fold = 0; fold <= FOLDS; fold++) {
        // A training row is included in its value's count, so a new row adds 1 to match.
        tables.get(fold).add(fold < FOLDS ? counts : countsWithOwn);
        if (withTargetMeans) {
          double[] all = sum(own, 0, fold);
          double[] positive = sum(own, FOLDS, fold);
          tables
              .get(fold)
              .add(
                  lookup(
                      encodedSlots[i],
                      IntStream.range(0, all.length)
                          .mapToDouble(
                              code ->
                                  (float)
                                      ((positive[code] + PRIOR_ROWS * rows.rate())
                                          / (all[code] + PRIOR_ROWS)))));
        }
      }
    }
    int[] treeSlots =
        IntStream.concat(
                IntStream.of(plan.treeSlots())
                    .filter(slot -> slots.cardinality(slot) - 1 <= MAX_VALUES_FOR_TREES),
                IntStream.range(slots.count(), slots.count() + tables.get(0).size()))
            .toArray();
    List<List<Transform>> outOfFold =
        tables.subList(0, FOLDS).stream()
            .map(own -> Stream.concat(plan.features().transforms().stream(), own.stream()).toList())
            .toList();
    return new FeaturePlan(
        plan.plus(tables.get(FOLDS)),
        plan.absent(),
        treeSlots,
        plan.sparse(),
        plan.linear(),
        outOfFold);
  }

  static int fold(Example row) {
    return (int) (row.uniformHash(-2) * FOLDS);
  }

  /**
   * Returns sums of weights, indexed by encoded slot, table and code. The tables are each fold's
   * total weight, followed by each fold's positive weight. The last code stands for a missing
   * value.
   */
  private static float[][][] totals(FeaturePlan plan, List<Example> rows, int[] encodedSlots) {
    SlotTypes slots = plan.features().slots();
    float[][][] totals =
        IntStream.of(encodedSlots)
            .mapToObj(slot -> new float[2 * FOLDS][slots.cardinality(slot) + 1])
            .toArray(float[][][]::new);
    SlotBuffer buffer = plan.newBuffer();
    for (Example row : rows) {
      double[] values = plan.slots(row, false, buffer);
      int fold = fold(row);
      for (int i = 0; i < encodedSlots.length; i++) {
        int code =
            Double.isNaN(values[encodedSlots[i]])
                ? slots.cardinality(encodedSlots[i])
                : (int) values[encodedSlots[i]];
        totals[i][fold][code] += (float) row.weight();
        totals[i][FOLDS + fold][code] += row.positive() ? (float) row.weight() : 0;
      }
    }
    return totals;
  }

  private static float[][][] merge(float[][][] first, float[][][] later) {
    for (int slot = 0; slot < first.length; slot++) {
      for (int table = 0; table < 2 * FOLDS; table++) {
        for (int code = 0; code < first[slot][table].length; code++) {
          first[slot][table][code] += later[slot][table][code];
        }
      }
    }
    return first;
  }

  private static double[] sum(float[][] tables, int first, int excludedFold) {
    var sums = new double[tables[0].length];
    for (int fold = 0; fold < FOLDS; fold++) {
      for (int code = 0; fold != excludedFold && code < sums.length; code++) {
        sums[code] += tables[first + fold][code];
      }
    }
    return sums;
  }

  private static Transform lookup(int slot, DoubleStream withMissingLast) {
    double[] values = withMissingLast.toArray();
    return new Transform.Lookup(
        slot, Arrays.copyOf(values, values.length - 1), values[values.length - 1]);
  }
}
