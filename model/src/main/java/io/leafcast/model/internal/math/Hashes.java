package io.leafcast.model.internal.math;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Hashes that are the same on every machine and in every release. */
public final class Hashes {
  private static final long FNV_OFFSET = 0xcbf29ce484222325L;
  private static final long FNV_PRIME = 0x100000001b3L;

  private Hashes() {}

  public static long of(String text) {
    // ASCII is its own UTF-8, so most texts need no copy.
    long hash = FNV_OFFSET;
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > Byte.MAX_VALUE) {
        return of(text.getBytes(UTF_8));
      }
      hash = (hash ^ text.charAt(i)) * FNV_PRIME;
    }
    return mix(hash);
  }

  /** 64-bit FNV-1a, mixed so that the low bits depend on every byte. */
  public static long of(byte[] bytes) {
    long hash = FNV_OFFSET;
    for (byte next : bytes) {
      hash = (hash ^ (next & 0xff)) * FNV_PRIME;
    }
    return mix(hash);
  }

  /** The last step of SplitMix64. */
  public static long mix(long value) {
    long mixed = (value ^ (value >>> 30)) * 0xbf58476d1ce4e5b9L;
    mixed = (mixed ^ (mixed >>> 27)) * 0x94d049bb133111ebL;
    return mixed ^ (mixed >>> 31);
  }

  /** A number from 0 up to 1 that looks random, and depends only on the value and the salt. */
  public static double share(long value, long salt) {
    return (mix(mix(value + 1) + salt) >>> 11) * 0x1p-53;
  }
}
