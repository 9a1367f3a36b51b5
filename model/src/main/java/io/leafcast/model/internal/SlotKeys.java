package io.leafcast.model.internal;

import java.util.Arrays;
import java.util.List;

/** Turns one slot's value into the int keys that the splits on that slot test. */
sealed interface SlotKeys {
  void write(double[] slots, int[] keys);

  /**
   * Two keys: the value's rank among the slot's thresholds, once for splits that send a missing
   * value left and once for those that send it right.
   */
  record Ranks(int slot, int firstKey, double[] thresholds) implements SlotKeys {
    static final int KEYS = 2;

    @Override
    public void write(double[] slots, int[] keys) {
      double value = slots[slot];
      int rank = Thresholds.countBelow(thresholds, value);
      int missing = Double.isNaN(value) ? -1 : 0;
      keys[firstKey] = rank & ~missing;
      keys[firstKey + 1] = rank | (missing >>> 1);
    }

    /** The highest rank that is at most the threshold. */
    int rank(double threshold) {
      return Thresholds.countBelow(thresholds, threshold);
    }
  }

  /**
   * One bit for each split on the slot, set where the split's set holds the code. Only the words
   * that are not zero are kept, so the table is no larger than the sets themselves.
   *
   * @param starts where each code's words begin; the code after the last stands for missing
   */
  record Memberships(
      int slot, int firstKey, int keyCount, int[] starts, int[] wordKeys, int[] words)
      implements SlotKeys {
    /** Each set rises, and holds the code {@code cardinality} where missing goes with the set. */
    static Memberships of(int slot, int firstKey, int cardinality, List<int[]> sets) {
      var starts = new int[cardinality + 2];
      var lastWord = new int[cardinality + 1];
      Arrays.fill(lastWord, -1);
      for (int split = 0; split < sets.size(); split++) {
        for (int code : sets.get(split)) {
          starts[code + 1] += lastWord[code] == split / Integer.SIZE ? 0 : 1;
          lastWord[code] = split / Integer.SIZE;
        }
      }
      Arrays.parallelPrefix(starts, Integer::sum);
      var wordKeys = new int[starts[cardinality + 1]];
      var words = new int[wordKeys.length];
      int[] ends = starts.clone();
      for (int split = 0; split < sets.size(); split++) {
        int key = firstKey + split / Integer.SIZE;
        for (int code : sets.get(split)) {
          if (ends[code] == starts[code] || wordKeys[ends[code] - 1] != key) {
            wordKeys[ends[code]++] = key;
          }
          words[ends[code] - 1] |= 1 << (split % Integer.SIZE);
        }
      }
      int keyCount = (sets.size() + Integer.SIZE - 1) / Integer.SIZE;
      return new Memberships(slot, firstKey, keyCount, starts, wordKeys, words);
    }

    @Override
    public void write(double[] slots, int[] keys) {
      double value = slots[slot];
      int code = Double.isNaN(value) ? starts.length - 2 : (int) value;
      Arrays.fill(keys, firstKey, firstKey + keyCount, 0);
      for (int word = starts[code]; word < starts[code + 1]; word++) {
        keys[wordKeys[word]] = words[word];
      }
    }
  }
}
