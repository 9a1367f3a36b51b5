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
 * Trees that split on the values of a wide category mostly learn their rows by heart. They get how
 * common the value is instead, and its rate of positives. A row that is fitted on gets the rate
 * among the other four fifths of the rows, so that its own label does not leak into its features.
 */
public final class TargetEncoding {
  private static final int WIDEST_FOR_TREES = 64;
  private static final int PARTS = 5;

  /** A value's rate starts as if it had this many rows at the overall rate. */
  private static final double PRIOR_ROWS = 10;

  private TargetEncoding() {}

  /** Replaces the trees' wide categories, by tables made of the rows. */
  public static FeaturePlan add(FeaturePlan plan, Examples rows, boolean withRates) {
    SlotTypes slots = plan.features().slots();
    int[] wide =
        IntStream.of(plan.treeSlots())
            .filter(slot -> slots.cardinality(slot) - 1 > WIDEST_FOR_TREES)
            .toArray();
    if (wide.length == 0) {
      return plan;
    }
    float[][][] totals =
        rows.shards().reduce(shard -> totals(plan, shard, wide), TargetEncoding::merge);
    // The last list is the served model's.
    List<List<Transform>> tables =
        Stream.<List<Transform>>generate(ArrayList::new).limit(PARTS + 1).toList();
    for (int i = 0; i < wide.length; i++) {
      float[][] own = totals[i];
      double[] weights = sum(own, 0, PARTS);
      Transform counts = lookup(wide[i], Arrays.stream(weights).map(Math::rint));
      Transform countsWithOwn =
          lookup(wide[i], Arrays.stream(weights).map(weight -> Math.rint(weight) + 1));
      for (int part = 0; part <= PARTS; part++) {
        // A row that was fitted on is in its value's count, so a new row is added to its own.
        tables.get(part).add(part < PARTS ? counts : countsWithOwn);
        if (withRates) {
          double[] all = sum(own, 0, part);
          double[] positive = sum(own, PARTS, part);
          tables
              .get(part)
              .add(
                  lookup(
                      wide[i],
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
                    .filter(slot -> slots.cardinality(slot) - 1 <= WIDEST_FOR_TREES),
                IntStream.range(slots.count(), slots.count() + tables.get(0).size()))
            .toArray();
    List<List<Transform>> outOfFold =
        tables.subList(0, PARTS).stream()
            .map(own -> Stream.concat(plan.features().transforms().stream(), own.stream()).toList())
            .toList();
    return new FeaturePlan(
        plan.plus(tables.get(PARTS)),
        plan.absent(),
        treeSlots,
        plan.sparse(),
        plan.linear(),
        outOfFold);
  }

  static int part(Example row) {
    return (int) (row.uniformHash(-2) * PARTS);
  }

  /**
   * By slot: each part's weights, then each part's positive weights; by code, with missing last.
   */
  private static float[][][] totals(FeaturePlan plan, List<Example> rows, int[] wide) {
    SlotTypes slots = plan.features().slots();
    float[][][] totals =
        IntStream.of(wide)
            .mapToObj(slot -> new float[2 * PARTS][slots.cardinality(slot) + 1])
            .toArray(float[][][]::new);
    SlotBuffer buffer = plan.newBuffer();
    for (Example row : rows) {
      double[] values = plan.slots(row, false, buffer);
      int part = part(row);
      for (int i = 0; i < wide.length; i++) {
        int code =
            Double.isNaN(values[wide[i]]) ? slots.cardinality(wide[i]) : (int) values[wide[i]];
        totals[i][part][code] += (float) row.weight();
        totals[i][PARTS + part][code] += row.positive() ? (float) row.weight() : 0;
      }
    }
    return totals;
  }

  private static float[][][] merge(float[][][] first, float[][][] later) {
    for (int slot = 0; slot < first.length; slot++) {
      for (int table = 0; table < 2 * PARTS; table++) {
        for (int code = 0; code < first[slot][table].length; code++) {
          first[slot][table][code] += later[slot][table][code];
        }
      }
    }
    return first;
  }

  private static double[] sum(float[][] tables, int first, int without) {
    var sums = new double[tables[0].length];
    for (int part = 0; part < PARTS; part++) {
      for (int code = 0; part != without && code < sums.length; code++) {
        sums[code] += tables[first + part][code];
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
