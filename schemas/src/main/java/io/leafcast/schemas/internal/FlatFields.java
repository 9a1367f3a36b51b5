package io.leafcast.schemas.internal;

import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All the fields of an event under their dotted names, for a score's {@code features}. A value is a
 * Boolean, Long, Double, String or null.
 */
public final class FlatFields {
  /** Dotted names repeat their parents' names, so a small event can have very many characters. */
  private static final int MAX_CHARACTERS = 4 << 20;

  private static final int CHARACTERS_PER_ENTRY = 16;
  private static final int DIGITS_A_DOUBLE_KEEPS = 15;

  private final Map<String, @Nullable Object> values = new LinkedHashMap<>();
  private long characters;

  /** The name of a child, where {@code parent} is null at the top. */
  public static String name(@Nullable String parent, String child) {
    return parent == null ? child : parent + "." + child;
  }

  /** A number literal as a Long or a Double, or as text where neither keeps a whole number. */
  public static Object number(String literal) {
    if (literal.chars().allMatch(letter -> letter == '-' || Character.isDigit(letter))) {
      var whole = new BigInteger(literal);
      return whole.bitLength() < Long.SIZE ? (Object) whole.longValue() : literal;
    }
    double value = Double.parseDouble(literal);
    boolean longWhole = literal.indexOf('.') > DIGITS_A_DOUBLE_KEEPS && literal.endsWith(".0");
    return longWhole ? number(literal.substring(0, literal.length() - 2)) : (Object) value;
  }

  public void put(String name, @Nullable Object value) {
    characters += name.length() + CHARACTERS_PER_ENTRY;
    if (characters > MAX_CHARACTERS) {
      throw new BadEventException(
          BadEventException.Kind.TOO_LARGE,
          "the event has too many fields to copy into its score; score without --with-features");
    }
    values.put(name, value);
  }

  public Map<String, @Nullable Object> values() {
    return values;
  }
}
