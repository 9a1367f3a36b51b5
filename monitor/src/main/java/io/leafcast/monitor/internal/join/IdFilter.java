package io.leafcast.monitor.internal.join;

import io.leafcast.model.internal.math.Hashes;
import java.util.BitSet;

/** A Bloom filter of ids. It never misses one that was added, and with a million errs for 0.5%. */
final class IdFilter {
  static final int CAPACITY = 1_000_000;
  private static final int BITS = 24;
  private static final int HASHES = 3;

  private final BitSet bits = new BitSet();

  void add(String id) {
    long hash = Hashes.of(id);
    for (int i = 0; i < HASHES; i++) {
      bits.set(bit(hash, i));
    }
  }

  boolean mayHave(String id) {
    long hash = Hashes.of(id);
    for (int i = 0; i < HASHES; i++) {
      if (!bits.get(bit(hash, i))) {
        return false;
      }
    }
    return true;
  }

  private static int bit(long hash, int index) {
    return (int) (Hashes.mix(hash + index) >>> (Long.SIZE - BITS));
  }
}
