package io.leafcast.schemas.internal.event;

import io.leafcast.schemas.internal.event.BadEventException.Kind;
import java.math.BigInteger;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All the fields of an event under their dotted names, for a score's {@code features}. A value is a
 * Boolean, Long, Double, String or null.
 */
public final class FlatFields implements FieldSink {
  /** Dotted names repeat their parents' names, so a small event can have very many characters. */
  private static final int MAX_CHARACTERS = 4 << 20;

  private static final int CHARACTERS_PER_ENTRY = 16;
  private static final int[] ONE_FIELD = {0};

  private final Map<String, @Nullable Object> values = new LinkedHashMap<>();
  private long characters;

  /** The name of the value that the reader hands over next. */
  private String next = "";

  public Map<String, @Nullable Object> values() {
    return values;
  }

  /** Returns a selector that selects every field, and stores each value in this object. */
  public FieldSelector everything() {
    return new Place("", 0);
  }

  public void put(String name, @Nullable Object value) {
    values.put(name, value);
  }

  @Override
  public void setMissing(int field) {
    put(next, null);
  }

  @Override
  public void setText(int field, String text) {
    put(next, text);
  }

  /** A whole number that a long cannot hold stays text, since a double would lose its digits. */
  @Override
  public void setDecimal(int field, String literal) {
    String whole = literal.endsWith(".0") ? literal.substring(0, literal.length() - 2) : literal;
    boolean isWhole = whole.chars().allMatch(letter -> letter == '-' || Character.isDigit(letter));
    double value = Double.parseDouble(literal.replace("INF", "Infinity"));
    if (!isWhole || (!whole.equals(literal) && Math.abs(value) < 0x1p53)) {
      put(next, value);
    } else {
      var exact = new BigInteger(whole);
      put(next, exact.bitLength() < Long.SIZE ? (Object) exact.longValue() : whole);
    }
  }

  @Override
  public void setLong(int field, long value) {
    put(next, value);
  }

  @Override
  public void setDouble(int field, double value) {
    put(next, value);
  }

  @Override
  public void setBoolean(int field, boolean value) {
    put(next, value);
  }

  private final class Place implements FieldSelector {
    private final String name;
    private final int depth;

    Place(String name, int depth) {
      this.name = name;
      this.depth = depth;
    }

    @Override
    public FieldSelector child(String child) {
      if (depth == FieldPaths.MAX_DEPTH) {
        throw FieldPaths.tooDeep();
      }
      characters += name.length() + child.length() + CHARACTERS_PER_ENTRY;
      if (characters > MAX_CHARACTERS) {
        throw new BadEventException(
            Kind.TOO_LARGE,
            "the event has too many fields to copy into its score; score without --with-features");
      }
      return new Place(depth == 0 ? child : name + "." + child, depth + 1);
    }

    @Override
    public int[] fields() {
      next = name;
      return ONE_FIELD;
    }
  }
}
