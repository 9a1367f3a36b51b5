package io.leafcast.model.internal.kernel;

import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.SlotTypes;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;

/**
 * Turns a block of rows into the keys that splits test. A key is a column with one signed byte for
 * each row. A row goes to a split's right where {@code (key & mask) > bound}.
 *
 * <p>A numeric split tests the value's rank, which is the count of its slot's thresholds below it,
 * minus 128. A slot has a key for each 254 thresholds, and for each side that missing values take.
 * A categorical split tests one of a key's seven bits.
 *
 * <p>For example, in a slot with the thresholds 10, 20 and 30, the split {@code x <= 20} has a mask
 * of all ones and the bound 1 - 128 = -127:
 *
 * <pre>
 * value    rank  key   goes
 * 5        0     -128  left
 * 20       1     -127  left
 * 25       2     -126  right
 * missing  -     -128  left, in the key for splits that send missing values left
 * missing  -      127  right, in the key for the other splits
 * </pre>
 */
final class BlockSplitKeys {
  private static final int RANKS_IN_A_KEY = 254;
  private static final int SETS_IN_A_KEY = 7;
  private static final int MOST_KEYS = 8192;
  private static final long MOST_TABLE_BYTES = 16 << 20;

  /** One split's test. {@code start} is the index at which its key's column begins. */
  record Test(int start, int mask, int bound) {}

  /** Writes the keys of one slot. {@code scratch} has room for a block. */
  private interface Writer {
    void write(double[][] rows, int count, int[] scratch, byte[] columns);
  }

  private final List<Writer> writers = new ArrayList<>();
  private final Test[][] tests;
  private int keyCount;
  private long tableBytes;

  BlockSplitKeys(Forest forest, SlotTypes slots) {
    tests = forest.trees().stream().map(tree -> new Test[tree.size()]).toArray(Test[][]::new);
    Split.bySlot(forest)
        .forEach(
            (slot, splits) -> {
              if (slots.cardinality(slot) == 0) {
                addRanks(slot, splits);
              } else {
                addSets(slot, slots.cardinality(slot), splits);
              }
            });
  }

  /** Whether the keys of a block, and the tables, are small enough to be quick. */
  boolean fit() {
    return keyCount <= MOST_KEYS && tableBytes <= MOST_TABLE_BYTES;
  }

  Test test(int tree, int split) {
    return tests[tree][split];
  }

  byte[] newColumns() {
    return new byte[keyCount * BlockForest.ROWS];
  }

  void write(double[][] rows, int count, int[] scratch, byte[] columns) {
    for (int i = 0; i < writers.size(); i++) {
      writers.get(i).write(rows, count, scratch, columns);
    }
  }

  private void addRanks(int slot, List<Split> splits) {
    var thresholdIndex =
        new ThresholdIndex(
            Split.thresholds(splits),
            writers.size() < MOST_TABLE_BYTES / ThresholdIndex.TABLE_BYTES);
    // Maps 2 * (rank / RANKS_IN_A_KEY), plus 1 if missing values go right, to the key's index.
    var keys = new LinkedHashMap<Integer, Integer>();
    for (Split split : splits) {
      int rank = thresholdIndex.rank(split.threshold());
      int key =
          keys.computeIfAbsent(
              2 * (rank / RANKS_IN_A_KEY) + (split.missingLeft() ? 0 : 1), part -> keyCount++);
      tests[split.index()][split.node()] =
          new Test(key * BlockForest.ROWS, -1, rank % RANKS_IN_A_KEY + Byte.MIN_VALUE);
    }
    // Each key's table maps a rank to the key's byte. Its last two entries are for missing values.
    byte[][] tables =
        keys.keySet().stream()
            .map(
                part -> {
                  var table = new byte[thresholdIndex.ofMissing() + 2];
                  for (int rank = 0; rank < table.length; rank++) {
                    int own =
                        rank >= thresholdIndex.ofMissing()
                            ? part % 2 * 0xff
                            : Math.min(
                                Math.max(rank - part / 2 * RANKS_IN_A_KEY, 0), RANKS_IN_A_KEY);
                    table[rank] = (byte) (own + Byte.MIN_VALUE);
                  }
                  tableBytes += table.length;
                  return fit() ? table : new byte[0];
                })
            .toArray(byte[][]::new);
    int first = keyCount - tables.length;
    writers.add(
        (rows, count, ranks, columns) -> {
          thresholdIndex.rank(rows, slot, count, ranks);
          lookUp(tables, ranks, count, columns, first);
        });
  }

  private void addSets(int slot, int cardinality, List<Split> splits) {
    int first = keyCount;
    int keys = (splits.size() + SETS_IN_A_KEY - 1) / SETS_IN_A_KEY;
    keyCount += keys;
    tableBytes += (long) keys * (cardinality + 1);
    if (!fit()) {
      return;
    }
    var tables = new byte[keys][cardinality + 1];
    for (int index = 0; index < splits.size(); index++) {
      Split split = splits.get(index);
      int bit = 1 << (index % SETS_IN_A_KEY);
      byte[] goRight = tables[index / SETS_IN_A_KEY];
      for (int code = 0; code < cardinality && split.listsLeft(); code++) {
        goRight[code] |= (byte) bit;
      }
      for (int code : split.codes()) {
        goRight[code] ^= (byte) bit;
      }
      goRight[cardinality] |= (byte) (split.missingLeft() ? 0 : bit);
      tests[split.index()][split.node()] =
          new Test((first + index / SETS_IN_A_KEY) * BlockForest.ROWS, bit, 0);
    }
    writers.add(
        (rows, count, codes, columns) -> {
          for (int row = 0; row < count; row++) {
            codes[row] = Double.isNaN(rows[row][slot]) ? cardinality : (int) rows[row][slot];
          }
          lookUp(tables, codes, count, columns, first);
        });
  }

  private static void lookUp(
      byte[][] tables, int[] places, int count, byte[] columns, int firstKey) {
    for (int key = 0; key < tables.length; key++) {
      byte[] table = tables[key];
      int start = (firstKey + key) * BlockForest.ROWS;
      for (int row = 0; row < count; row++) {
        columns[start + row] = table[places[row]];
      }
    }
  }
}
