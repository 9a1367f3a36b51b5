package io.leafcast.model.internal.kernel;

import java.util.Arrays;
import java.util.List;

/**
 * The keys of a slot of categories: one bit for each split on it, set where the split's set holds
 * the code. Only the words that are not zero are kept, so the table is no larger than the sets
 * themselves.
 *
 * @param starts where each code's words begin; the code after the last stands for missing
 */
record CategoryBitsets(
    int slot, int firstKey, int keyCount, int[] starts, int[] wordKeys, int[] words) {
  /** Each set rises, and holds the code {@code cardinality} where missing goes with the set. */
  static CategoryBitsets of(int slot, int firstKey, int cardinality, List<int[]> sets) {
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
    return new CategoryBitsets(slot, firstKey, keyCount, starts, wordKeys, words);
  }

  void write(double[] slots, long[] keys, int fieldAt) {
    double value = slots[slot];
    int code = Double.isNaN(value) ? starts.length - 2 : (int) value;
    Arrays.fill(keys, firstKey, firstKey + keyCount, 0);
    for (int word = starts[code]; word < starts[code + 1]; word++) {
      keys[wordKeys[word]] = Integer.toUnsignedLong(words[word]) << fieldAt;
    }
  }
}
