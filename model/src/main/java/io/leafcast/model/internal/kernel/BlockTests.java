package io.leafcast.model.internal.kernel;

import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.SlotTypes;
import io.leafcast.model.internal.math.NanMasks;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Answers every split's test for a block of rows. A test's outcome is one long, with a bit set for
 * each row that goes right.
 *
 * <p>Each row first sets its bit in one bucket of a slot. For a number that is the bucket of its
 * rank, the count of the slot's thresholds below it, and a test's outcome is the union of the
 * buckets above its threshold. For example, with the thresholds 10, 20 and 30:
 *
 * <pre>
 * row       0    1    2    3
 * value     25   5    40   25
 * rank      2    0    3    2
 *
 * bucket 3  .    .    x    .      x &gt; 30 is bucket 3
 * bucket 2  x    .    .    x      x &gt; 20 is buckets 3 and 2
 * bucket 1  .    .    .    .      x &gt; 10 is buckets 3, 2 and 1
 * bucket 0  .    x    .    .
 * </pre>
 *
 * <p>For a category it is the bucket of its code. Each bucket in use is then added to the tests
 * whose sets hold that code, so a wide category costs no more than a narrow one.
 */
final class BlockTests {
  private static final int MOST_TABLES = 128;
  private static final int UNUSED = -1;

  /** Each row's bit, placed so that a transposition leaves eight successive rows in one long. */
  private static final long[] BITS =
      IntStream.range(0, BlockForest.ROWS)
          .mapToLong(row -> 1L << (row % 8 * 8 + row / 8))
          .toArray();

  /**
   * A numeric slot. It has a test for each rank and for each side that its splits send missing
   * values to. The tests of a side begin at its index, which is {@code UNUSED} if it has none.
   */
  private record Numbers(int slot, ThresholdIndex index, int missingLeftAt, int missingRightAt) {}

  /**
   * A categorical slot, with one test for each split. The code {@code cardinality} is for missing.
   *
   * @param inverted for each test, all ones if its set holds the codes that go left
   * @param starts where each code's tests begin in {@code testsOfCodes}
   */
  private record Sets(
      int slot, int cardinality, int first, long[] inverted, int[] starts, int[] testsOfCodes) {}

  private final Numbers[] numbers;
  private final Sets[] sets;
  private final int[][] tests;
  private int testCount;
  private int bucketCount;
  private long setSteps;

  BlockTests(Forest forest, SlotTypes slots) {
    tests = forest.trees().stream().map(tree -> new int[tree.size()]).toArray(int[][]::new);
    var ofNumbers = new ArrayList<Numbers>();
    var ofSets = new ArrayList<Sets>();
    Split.bySlot(forest)
        .forEach(
            (slot, splits) -> {
              if (slots.cardinality(slot) == 0) {
                ofNumbers.add(addNumbers(slot, splits, ofNumbers.size() < MOST_TABLES));
              } else {
                ofSets.add(addSets(slot, slots.cardinality(slot), splits));
              }
            });
    numbers = ofNumbers.toArray(Numbers[]::new);
    sets = ofSets.toArray(Sets[]::new);
  }

  /** The index of a split's test. */
  int test(int tree, int split) {
    return tests[tree][split];
  }

  int testCount() {
    return testCount;
  }

  /** The longs that a block's buckets and outcomes take. */
  long bufferLength() {
    return (long) bucketCount + testCount;
  }

  /** About how many steps a block takes, apart from those for each row. */
  long steps() {
    return testCount + setSteps;
  }

  long[] newBuckets() {
    return new long[bucketCount];
  }

  /** Writes each test's outcome. The buckets are all zero before and after. */
  void write(double[][] rows, int count, int[] places, long[] buckets, long[] outcomes) {
    for (Numbers each : numbers) {
      each.index().rank(rows, each.slot(), count, places);
      fill(places, count, buckets);
      int ranks = each.index().ofMissing();
      long missing = buckets[ranks] | buckets[ranks + 1];
      if (each.missingLeftAt() != UNUSED) {
        unite(buckets, ranks, 0, outcomes, each.missingLeftAt());
      }
      if (each.missingRightAt() != UNUSED) {
        unite(buckets, ranks, missing, outcomes, each.missingRightAt());
      }
      Arrays.fill(buckets, 0, ranks + 2, 0);
    }
    for (Sets each : sets) {
      for (int row = 0; row < count; row++) {
        places[row] = code(each, rows[row]);
      }
      fill(places, count, buckets);
      writeSets(each, places, count, buckets, outcomes);
    }
  }

  /** It has a loop of its own, since loads wait for a store whose address takes long to find. */
  private static void fill(int[] places, int count, long[] buckets) {
    for (int row = 0; row < count; row++) {
      buckets[places[row]] |= BITS[row];
    }
  }

  private static void unite(long[] buckets, int ranks, long start, long[] outcomes, int first) {
    long above = start;
    for (int rank = ranks - 1; rank >= 0; rank--) {
      outcomes[first + rank] = above;
      above |= buckets[rank];
    }
  }

  private static void writeSets(
      Sets sets, int[] codes, int count, long[] buckets, long[] outcomes) {
    System.arraycopy(sets.inverted(), 0, outcomes, sets.first(), sets.inverted().length);
    int[] testsOfCodes = sets.testsOfCodes();
    for (int row = 0; row < count; row++) {
      int code = codes[row];
      long bucket = buckets[code];
      if (bucket != 0) {
        buckets[code] = 0;
        for (int at = sets.starts()[code], end = sets.starts()[code + 1]; at < end; at++) {
          outcomes[testsOfCodes[at]] ^= bucket;
        }
      }
    }
  }

  private static int code(Sets sets, double[] row) {
    double value = row[sets.slot()];
    return (int) NanMasks.select(NanMasks.of(value), sets.cardinality(), value);
  }

  private Numbers addNumbers(int slot, List<Split> splits, boolean withTable) {
    var index = new ThresholdIndex(Split.thresholds(splits), withTable);
    int ranks = index.ofMissing();
    int left = splits.stream().anyMatch(Split::missingLeft) ? reserve(ranks) : UNUSED;
    int right = splits.stream().allMatch(Split::missingLeft) ? UNUSED : reserve(ranks);
    for (Split split : splits) {
      tests[split.index()][split.node()] =
          (split.missingLeft() ? left : right) + index.rank(split.threshold());
    }
    bucketCount = Math.max(bucketCount, ranks + 2);
    return new Numbers(slot, index, left, right);
  }

  private Sets addSets(int slot, int cardinality, List<Split> splits) {
    int first = reserve(splits.size());
    var inverted = new long[splits.size()];
    var starts = new int[cardinality + 2];
    List<int[]> listed = splits.stream().map(split -> split.codesWith(cardinality)).toList();
    listed.forEach(codes -> Arrays.stream(codes).forEach(code -> starts[code + 1]++));
    Arrays.parallelPrefix(starts, Integer::sum);
    var testsOfCodes = new int[starts[cardinality + 1]];
    int[] ends = starts.clone();
    for (int test = 0; test < inverted.length; test++) {
      Split split = splits.get(test);
      tests[split.index()][split.node()] = first + test;
      inverted[test] = split.listsLeft() ? -1 : 0;
      for (int code : listed.get(test)) {
        testsOfCodes[ends[code]++] = first + test;
      }
    }
    bucketCount = Math.max(bucketCount, cardinality + 1);
    setSteps +=
        (long) testsOfCodes.length
            * Math.min(BlockForest.ROWS, cardinality + 1)
            / (cardinality + 1);
    return new Sets(slot, cardinality, first, inverted, starts, testsOfCodes);
  }

  private int reserve(int count) {
    testCount += count;
    return testCount - count;
  }
}
