package io.leafcast.trainer.internal.features;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.SlotTypes;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The count encoding and the target encoding of the trees' high-cardinality categories, for the
 * rows that they were computed from. Trees that split directly on such a category mostly overfit,
 * so they get the value's frequency and its smoothed share of positives instead.
 *
 * <p>Each training row is encoded only from the blocks that {@link EncodingBlocks} allows it.
 * Counts are of rows and never of weights, which may follow the label. For example, the positive
 * rate is 0.1, and a site occurs in 50 rows with 10 positives. Fold 2 holds 10 of those rows, with
 * 4 positives. Smoothing adds 10 rows at the overall rate:
 *
 * <pre>
 *                          count         target encoding
 * training row in fold 2   49 + 1 = 50   ( 6 + 10 * 0.1) / (40 + 10) = 0.140
 * new row, when serving    50 + 1 = 51   (10 + 10 * 0.1) / (50 + 10) = 0.183
 * </pre>
 *
 * <p>With groups or times, the count too is taken from the allowed blocks, and scaled up to all
 * rows.
 *
 * @param inputs for each encoding, the slot of its category
 * @param tables by encoding, block and code. The last code stands for a missing value.
 */
public record TargetEncoding(EncodingBlocks blocks, int firstSlot, int[] inputs, float[][][] tables)
    implements Serializable {

  /** A category with more values than this is wide. */
  public static final int MAX_VALUES_FOR_TREES = 64;

  /** Each value is encoded as if it had this many more rows at the overall positive rate. */
  private static final double PRIOR_ROWS = 10;

  private static final int ROWS = 0;
  private static final int WEIGHT = 1;
  private static final int POSITIVE_WEIGHT = 2;
  private static final int SUMS = 3;

  /**
   * Returns the plan with encodings computed from the rows. The slots are the same whatever the
   * rows. Without automatic features, only the counts are added.
   */
  public static FeaturePlan add(FeaturePlan plan, Dataset data, Examples rows, Settings settings) {
    SlotTypes slots = plan.features().slots();
    IntPredicate isWide = slot -> slots.cardinality(slot) - 1 > MAX_VALUES_FOR_TREES;
    int[] wide = IntStream.of(plan.treeSlots()).filter(isWide).toArray();
    if (wide.length == 0) {
      return plan;
    }
    EncodingBlocks blocks = EncodingBlocks.of(data, settings);
    float[][][] totals =
        rows.shards().reduce(shard -> totals(plan, shard, wide, blocks), TargetEncoding::merge);
    IntPredicate getsRates =
        settings.get(FeatureSettings.AUTOMATIC)
            ? hasLabelHistory(plan.features()).negate()
            : slot -> false;
    int[] inputs =
        IntStream.of(wide)
            .flatMap(slot -> getsRates.test(slot) ? IntStream.of(slot, slot) : IntStream.of(slot))
            .toArray();
    var tables = new float[inputs.length][blocks.count() + 1][];
    for (int i = 0, next = 0; i < wide.length; next += getsRates.test(wide[i++]) ? 2 : 1) {
      int unseen = unseenCode(plan.features(), wide[i]);
      for (int block = 0; block <= blocks.count(); block++) {
        tables[next][block] = counts(totals[i], blocks, block, unseen);
        if (getsRates.test(wide[i])) {
          tables[next + 1][block] = rates(totals[i], blocks.sources(block), unseen);
        }
      }
      totals[i] = new float[0][];
    }
    List<Transform> served =
        IntStream.range(0, inputs.length)
            .mapToObj(i -> lookup(inputs[i], tables[i][blocks.count()]))
            .toList();
    var encoding = new TargetEncoding(blocks, slots.count(), inputs, tables);
    return plan.plusForTrees(served, slot -> slot >= slots.count() || !isWide.test(slot))
        .with(plan.linear(), encoding);
  }

  /**
   * Whether a slot is made of a key whose history has labels. Its target encoding would show
   * training rows labels that are younger than the delay, and would then go stale while the history
   * stays fresh.
   */
  private static IntPredicate hasLabelHistory(Features features) {
    HistoryDefinition history = features.history();
    if (history == null) {
      return slot -> false;
    }
    List<String> keys =
        history.features().stream()
            .filter(each -> each.function().needsLabels())
            .flatMap(each -> each.key().stream())
            .toList();
    int[][] sources = features.sources();
    return slot ->
        IntStream.of(sources[slot])
            .anyMatch(column -> keys.contains(features.columns().get(column).name()));
  }

  /** Returns the slots of the encodings, for each category in turn. */
  public List<int[]> slotsByCategory() {
    return IntStream.of(inputs)
        .distinct()
        .mapToObj(
            input ->
                IntStream.range(0, inputs.length)
                    .filter(i -> inputs[i] == input)
                    .map(i -> firstSlot + i)
                    .toArray())
        .toList();
  }

  /**
   * Returns a ratio for each cross and each of its wide categories: the share of that category's
   * rows which have the combination, such as the share of a card's payments made at one shop.
   */
  public List<Transform> shares(Features features) {
    var counts = new LinkedHashMap<Integer, Integer>();
    for (int i = 0; i < inputs.length; i++) {
      counts.putIfAbsent(inputs[i], firstSlot + i);
    }
    int columns = features.columns().size();
    var shares = new ArrayList<Transform>();
    counts.forEach(
        (input, count) -> {
          if (input >= columns
              && features.transforms().get(input - columns) instanceof Transform.Cross cross) {
            IntStream.of(cross.inputs())
                .mapToObj(counts::get)
                .filter(Objects::nonNull)
                .forEach(whole -> shares.add(new Transform.Ratio(count, whole)));
          }
        });
    return shares;
  }

  /**
   * Replaces the served encodings in a training row's slots by the row's own, and all that follows
   * them.
   */
  void encode(Example row, double[] slots, List<Transform> transforms) {
    int block = blocks.blockOf(row);
    for (int i = 0; i < inputs.length; i++) {
      float[] table = tables[i][block];
      slots[firstSlot + i] = table[code(slots[inputs[i]], table)];
    }
    int columns = slots.length - transforms.size();
    for (int slot = firstSlot + inputs.length; slot < slots.length; slot++) {
      slots[slot] = transforms.get(slot - columns).apply(slots);
    }
  }

  /**
   * Returns the code of values that the model does not list, or -1. The rarest training values of a
   * very wide category have it too, but each of them is as unknown as a new one.
   */
  private static int unseenCode(Features features, int slot) {
    int columns = features.columns().size();
    boolean hasOne =
        slot < columns
            ? features.columns().get(slot) instanceof Column.Categorical
            : features.transforms().get(slot - columns) instanceof Transform.Cross;
    return hasOne ? features.slots().cardinality(slot) - 1 : -1;
  }

  private static float[] counts(float[][] totals, EncodingBlocks blocks, int block, int unseen) {
    double[] all = sum(totals, ROWS, blocks.sources(blocks.count()));
    boolean leavesOneOut = blocks.rowsAreIndependent() && block < blocks.count();
    double[] known = leavesOneOut ? all : sum(totals, ROWS, blocks.sources(block));
    double scale = DoubleStream.of(all).sum() / DoubleStream.of(known).sum();
    var counts = new float[all.length];
    for (int code = 0; code < counts.length; code++) {
      double others = code == unseen ? 0 : Math.max(0, known[code] - (leavesOneOut ? 1 : 0));
      counts[code] = (float) Math.rint(others * scale + 1);
    }
    return counts;
  }

  /** With no rows to go by, as in the first period, every rate is missing. */
  private static float[] rates(float[][] totals, int[] sources, int unseen) {
    double[] weights = sum(totals, WEIGHT, sources);
    double[] positives = sum(totals, POSITIVE_WEIGHT, sources);
    double weight = DoubleStream.of(weights).sum();
    double prior = DoubleStream.of(positives).sum() / weight;
    double priorWeight = PRIOR_ROWS * weight / DoubleStream.of(sum(totals, ROWS, sources)).sum();
    var rates = new float[weights.length];
    for (int code = 0; code < rates.length; code++) {
      rates[code] =
          (float)
              (code == unseen || weights[code] == 0
                  ? prior
                  : (positives[code] + priorWeight * prior) / (weights[code] + priorWeight));
    }
    return rates;
  }

  /** Returns the three sums of each block, indexed by category, table and code. */
  private static float[][][] totals(
      FeaturePlan plan, List<Example> rows, int[] wide, EncodingBlocks blocks) {
    SlotTypes slots = plan.features().slots();
    float[][][] totals =
        IntStream.of(wide)
            .mapToObj(slot -> new float[SUMS * blocks.count()][slots.cardinality(slot) + 1])
            .toArray(float[][][]::new);
    Function<Example, double[]> reader = plan.readerOf(wide);
    for (Example row : rows) {
      double[] values = reader.apply(row);
      int first = SUMS * blocks.blockOf(row);
      for (int i = 0; i < wide.length; i++) {
        int code = code(values[wide[i]], totals[i][first]);
        totals[i][first + ROWS][code]++;
        totals[i][first + WEIGHT][code] += (float) row.weight();
        totals[i][first + POSITIVE_WEIGHT][code] += row.positive() ? (float) row.weight() : 0;
      }
    }
    return totals;
  }

  private static int code(double value, float[] table) {
    return Double.isNaN(value) ? table.length - 1 : (int) value;
  }

  private static float[][][] merge(float[][][] first, float[][][] later) {
    for (int slot = 0; slot < first.length; slot++) {
      for (int table = 0; table < first[slot].length; table++) {
        for (int code = 0; code < first[slot][table].length; code++) {
          first[slot][table][code] += later[slot][table][code];
        }
      }
    }
    return first;
  }

  private static double[] sum(float[][] totals, int kind, int[] blocks) {
    var sums = new double[totals[0].length];
    for (int block : blocks) {
      float[] own = totals[SUMS * block + kind];
      Arrays.setAll(sums, code -> sums[code] + own[code]);
    }
    return sums;
  }

  private static Transform lookup(int slot, float[] table) {
    double[] values = IntStream.range(0, table.length - 1).mapToDouble(i -> table[i]).toArray();
    return new Transform.Lookup(slot, values, table[values.length]);
  }
}
