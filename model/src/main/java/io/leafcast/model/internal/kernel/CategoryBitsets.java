package io.leafcast.model.internal.kernel;

import io.leafcast.model.internal.math.NanMasks;
import java.util.Arrays;
import java.util.List;

/**
 * Writes the keys of a categorical slot. They have one bit for each split on the slot, which is set
 * if the split's set holds the row's code. Only nonzero 32-bit words are stored, so the table is no
 * larger than the sets themselves.
 *
 * <p>For example, with the codes 0 to 2, where split 0 has the set {0, 2} and split 1 has {2,
 * missing}:
 *
 * <pre>
 * code      0     1       2     missing
 * its word  0b01  (none)  0b11  0b10
 *
 * starts = [0, 1, 1, 2, 3]
 * words  = [0b01, 0b11, 0b10]
 * </pre>
 *
 * @param starts where each code's words begin; the code after the last stands for missing
 * @param wordKeys the index of the key that each word is written to
 */
record CategoryBitsets(
    int slot, int firstKey, int keyCount, int[] starts, int[] wordKeys, int[] words) {
  /**
   * Each set is in ascending order, and holds the code {@code cardinality} if missing values go the
   * same way as the set.
   */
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
    int code = (int) NanMasks.select(NanMasks.of(value), starts.length - 2, value);
    Arrays.fill(keys, firstKey, firstKey + keyCount, 0);
    for (int word = starts[code]; word < starts[code + 1]; word++) {
      keys[wordKeys[word]] = Integer.toUnsignedLong(words[word]) << fieldAt;
    }
  }
}
