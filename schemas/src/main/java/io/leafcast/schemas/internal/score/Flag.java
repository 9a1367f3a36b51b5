package io.leafcast.schemas.internal.score;

import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Marks a score that did not come from the live version by the plain swap rule, or whose history is
 * unusual.
 */
public enum Flag {
  /** The event fell in a canary's share. */
  CANARY,
  /** The rule named a revoked version, and another one scored. */
  REVOKED,
  /** The scorer was told which version to use. */
  OVERRIDE,
  /** The event is stamped in the future, and got the release in effect when it was read. */
  FUTURE,
  /** The release became visible after it had taken effect. */
  LATE_RELEASE,
  /** The rule named a version that cannot be loaded, and the last good one scored. */
  FALLBACK,
  /** An earlier event had the same id, so this one fed no history and makes no example. */
  REPEAT,
  /**
   * A window of the version's history begins before the events do, or lacks some that were lost.
   */
  COLD_HISTORY;

  private static final Map<String, Integer> BITS =
      Arrays.stream(values()).collect(Collectors.toUnmodifiableMap(Flag::code, Flag::bit));

  /** The names of the flags of every mask. */
  private static final List<List<String>> CODES =
      IntStream.range(0, 1 << values().length)
          .mapToObj(
              mask ->
                  Arrays.stream(values())
                      .filter(flag -> (mask & flag.bit()) != 0)
                      .map(Flag::code)
                      .toList())
          .toList();

  @SuppressWarnings("EnumOrdinal") // Masks live in memory only; records carry the names.
  public int bit() {
    return 1 << ordinal();
  }

  /** The name that scores carry, such as {@code late-release}. */
  public String code() {
    return name().toLowerCase(Locale.ROOT).replace('_', '-');
  }

  /** The bit of a name; 0 for one that a later release may have added. */
  public static int bitOf(String code) {
    return BITS.getOrDefault(code, 0);
  }

  /** The names of the flags in a mask. */
  public static List<String> codes(int mask) {
    return CODES.get(mask);
  }
}
