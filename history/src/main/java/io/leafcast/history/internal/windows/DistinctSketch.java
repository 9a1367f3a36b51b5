package io.leafcast.history.internal.windows;

import io.leafcast.model.internal.math.Hashes;
import java.util.Arrays;

/**
 * Counts distinct values by their {@link #SIZE} smallest hashes, in ascending order. The count is
 * exact below that size, and past it has a standard error of about 9%. The order in which values
 * come makes no difference.
 */
final class DistinctSketch {
  static final int SIZE = 128;
  static final long[] EMPTY = {};

  private DistinctSketch() {}

  static long[] with(long[] sketch, String value) {
    long hash = Hashes.of(value) >>> 1;
    int place = -Arrays.binarySearch(sketch, hash) - 1;
    return place < 0 || place == SIZE ? sketch : union(sketch, new long[] {hash});
  }

  static long[] union(long[] one, long[] other) {
    var both = new long[Math.min(SIZE, one.length + other.length)];
    int size = 0;
    int left = 0;
    int right = 0;
    while (size < both.length && (left < one.length || right < other.length)) {
      long next =
          right == other.length || (left < one.length && one[left] <= other[right])
              ? one[left]
              : other[right];
      left += left < one.length && one[left] == next ? 1 : 0;
      right += right < other.length && other[right] == next ? 1 : 0;
      both[size++] = next;
    }
    return size == both.length ? both : Arrays.copyOf(both, size);
  }

  static double count(long[] sketch) {
    return sketch.length < SIZE
        ? sketch.length
        : Math.max(SIZE, Math.rint((SIZE - 1) / (sketch[SIZE - 1] * 0x1p-63)));
  }
}
