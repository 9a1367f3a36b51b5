package io.leafcast.schemas.internal.bytes;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Arrays;
import java.util.List;

/**
 * An immutable hash table that finds a string's index from its UTF-8 bytes within a larger array,
 * without creating a string. A lookup probes only a few buckets, so strings crafted to collide cost
 * no time: they are not found, and the caller falls back on a lookup by string.
 */
public final class ByteTable {
  public static final int ABSENT = -1;

  private static final int MOST_PROBES = 8;
  private static final long MIX = 0x9e3779b97f4a7c15L;

  /**
   * Two longs for each bucket: the text's first eight bytes, then its length packed with its index
   * plus one.
   */
  private final long[] places;

  private final byte[][] texts;
  private final int shift;
  private final boolean complete;

  public ByteTable(List<String> values) {
    texts = values.stream().map(value -> value.getBytes(UTF_8)).toArray(byte[][]::new);
    int bits = Integer.SIZE - Integer.numberOfLeadingZeros(2 * texts.length + 1);
    shift = Long.SIZE - bits;
    places = new long[2 * ((1 << bits) + MOST_PROBES)];
    boolean all = true;
    for (int index = 0; index < texts.length; index++) {
      // Half of a surrogate pair has no UTF-8 of its own.
      all &= new String(texts[index], UTF_8).equals(values.get(index)) && add(index);
    }
    complete = all;
  }

  /** Whether every text is found, so that {@link #ABSENT} is final. */
  public boolean isComplete() {
    return complete;
  }

  public int find(byte[] bytes, int from, int length) {
    long head = word(bytes, from, length);
    int place = home(head, bytes, from, length);
    for (int probe = 0; probe < MOST_PROBES && places[place + 1] != 0; probe++, place += 2) {
      int index = (int) places[place + 1] - 1;
      if (places[place] == head
          && places[place + 1] >>> Integer.SIZE == length
          && (length <= Long.BYTES
              || Arrays.equals(texts[index], 0, length, bytes, from, from + length))) {
        return index;
      }
    }
    return ABSENT;
  }

  private boolean add(int index) {
    byte[] text = texts[index];
    long head = word(text, 0, text.length);
    int place = home(head, text, 0, text.length);
    for (int probe = 0; probe < MOST_PROBES; probe++, place += 2) {
      if (places[place + 1] == 0) {
        places[place] = head;
        places[place + 1] = (long) text.length << Integer.SIZE | (index + 1);
        return true;
      }
    }
    return false;
  }

  private int home(long head, byte[] bytes, int from, int length) {
    long hash = head * MIX;
    for (int at = Long.BYTES; at < length; at += Long.BYTES) {
      hash = (Long.rotateLeft(hash, 31) ^ word(bytes, from + at, length - at)) * MIX;
    }
    return 2 * (int) (((hash ^ hash >>> Integer.SIZE) * MIX) >>> shift);
  }

  /** Up to eight bytes, with zeros after them. */
  private static long word(byte[] bytes, int from, int length) {
    if (from + Long.BYTES <= bytes.length) {
      long word = (long) LittleEndian.LONGS.get(bytes, from);
      return length >= Long.BYTES ? word : word & ~(-1L << (Byte.SIZE * length));
    }
    long word = 0;
    for (int at = length - 1; at >= 0; at--) {
      word = word << Byte.SIZE | (bytes[from + at] & 0xff);
    }
    return word;
  }
}
