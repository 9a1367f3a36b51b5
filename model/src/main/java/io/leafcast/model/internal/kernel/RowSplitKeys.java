package io.leafcast.model.internal.kernel;

import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.SlotTypes;
import io.leafcast.model.internal.definition.Thresholds;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.DoubleToIntFunction;

/**
 * Turns a row's slots into the unsigned 32-bit keys that splits test, each shifted to line up with
 * the field of a {@link ForestKernel} node.
 *
 * <p>A numeric slot has two keys, which sort as the numbers do. A missing value is lowest in the
 * first and highest in the second, so a split chooses the side for missing values by choosing a
 * key. If all the slot's thresholds come from XGBoost's float test, the key is the value's float
 * bits, reordered to sort as unsigned. Otherwise it is the value's rank: the count of thresholds
 * below it. A categorical slot has one bit for each split ({@link CategoryBitsets}).
 *
 * <p>For example, in a slot with the thresholds 10, 20 and 30, the split {@code x <= 20} has the
 * bound 1:
 *
 * <pre>
 * value    first key  second key  goes
 * 5        0          0           left
 * 20       1          1           left
 * 25       2          2           right
 * missing  0          0xffffffff  left by the first key, right by the second
 * </pre>
 */
final class RowSplitKeys {
  /** Each table for ranks is large, so only this many slots get one. */
  private static final int MOST_TABLES = 64;

  /**
   * One split's test. It passes if the key at index {@code key}, shifted left by {@code shift}, is
   * above the bound as an unsigned number.
   */
  record Test(int key, int shift, int bound) {}

  private record Ranked(int slot, int firstKey, ThresholdIndex thresholdIndex) {}

  /** The slots whose keys are float bits. Their keys come first, after key 0. */
  private final int[] floatSlots;

  private final Ranked[] ranked;
  private final CategoryBitsets[] sets;
  private final int fieldAt;

  private RowSplitKeys(Layout layout, int fieldAt) {
    floatSlots = layout.floatSlots.stream().mapToInt(slot -> slot).toArray();
    ranked = layout.ranked.toArray(Ranked[]::new);
    sets = layout.sets.toArray(CategoryBitsets[]::new);
    this.fieldAt = fieldAt;
  }

  void write(double[] slots, long[] keys) {
    for (int i = 0; i < floatSlots.length; i++) {
      int bits = Float.floatToRawIntBits((float) slots[floatSlots[i]] + 0f);
      put(
          keys,
          1 + 2 * i,
          ordered(bits),
          (Float.floatToRawIntBits(Float.POSITIVE_INFINITY) - (bits & Integer.MAX_VALUE)) >> 31);
    }
    for (Ranked each : ranked) {
      int rank = each.thresholdIndex().quickRank(slots[each.slot()]);
      put(keys, each.firstKey(), rank, (each.thresholdIndex().ofMissing() - 1 - rank) >> 31);
    }
    for (CategoryBitsets each : sets) {
      each.write(slots, keys, fieldAt);
    }
  }

  /**
   * Writes a numeric slot's two keys. {@code missing} is all ones for a missing value, and 0
   * otherwise.
   */
  private void put(long[] keys, int first, int key, int missing) {
    keys[first] = Integer.toUnsignedLong(key & ~missing) << fieldAt;
    keys[first + 1] = Integer.toUnsignedLong(key | missing) << fieldAt;
  }

  private static int ordered(int floatBits) {
    return floatBits ^ (floatBits >> 31 | Integer.MIN_VALUE);
  }

  /** Gives each split of a forest its test. */
  static final class Layout {
    private final List<Integer> floatSlots = new ArrayList<>();
    private final List<Ranked> ranked = new ArrayList<>();
    private final List<CategoryBitsets> sets = new ArrayList<>();
    private final Test[][] tests;
    private int keyCount = 1;

    Layout(Forest forest, SlotTypes slots) {
      tests = forest.trees().stream().map(tree -> new Test[tree.size()]).toArray(Test[][]::new);
      var others = new TreeMap<Integer, List<Split>>();
      Split.bySlot(forest)
          .forEach(
              (slot, splits) -> {
                if (slots.cardinality(slot) == 0
                    && splits.stream().allMatch(split -> isOfFloats(split.threshold()))) {
                  floatSlots.add(slot);
                  addNumbers(
                      splits,
                      threshold ->
                          ordered(Float.floatToRawIntBits((float) Math.nextUp(threshold) + 0f))
                              - 1);
                } else {
                  others.put(slot, splits);
                }
              });
      others.forEach(
          (slot, splits) -> {
            if (slots.cardinality(slot) == 0) {
              var thresholdIndex =
                  new ThresholdIndex(Split.thresholds(splits), ranked.size() < MOST_TABLES);
              ranked.add(new Ranked(slot, keyCount, thresholdIndex));
              addNumbers(splits, thresholdIndex::rank);
            } else {
              addSets(slot, slots.cardinality(slot), splits);
            }
          });
    }

    int keyCount() {
      return keyCount;
    }

    boolean hasSets() {
      return !sets.isEmpty();
    }

    Test test(int tree, int split) {
      return tests[tree][split];
    }

    RowSplitKeys build(int fieldAt) {
      return new RowSplitKeys(this, fieldAt);
    }

    private static boolean isOfFloats(double threshold) {
      float limit = (float) Math.nextUp(threshold);
      return Double.isInfinite(threshold)
          || (limit > Float.NEGATIVE_INFINITY && Thresholds.fromFloatLessThan(limit) == threshold);
    }

    /**
     * Assigns the tests of a numeric slot's splits. An infinite threshold gets a bound that only a
     * missing value's second key exceeds.
     */
    private void addNumbers(List<Split> splits, DoubleToIntFunction bound) {
      for (Split split : splits) {
        tests[split.index()][split.node()] =
            new Test(
                keyCount + (split.missingLeft() ? 0 : 1),
                0,
                Double.isInfinite(split.threshold()) ? ~1 : bound.applyAsInt(split.threshold()));
      }
      keyCount += 2;
    }

    private void addSets(int slot, int cardinality, List<Split> splits) {
      var all = new ArrayList<int[]>();
      for (Split split : splits) {
        tests[split.index()][split.node()] =
            new Test(
                keyCount + all.size() / Integer.SIZE,
                31 - all.size() % Integer.SIZE,
                Integer.MAX_VALUE);
        all.add(split.codesWith(cardinality));
      }
      sets.add(CategoryBitsets.of(slot, keyCount, cardinality, all));
      keyCount += sets.get(sets.size() - 1).keyCount();
    }
  }
}
