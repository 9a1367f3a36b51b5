package io.leafcast.model.internal.values;

import io.leafcast.schemas.internal.bytes.ByteTable;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds a category's code from any of its equivalent spellings, such as 7 and 7.0. */
public final class Vocabulary {
  public static final int MISSING = -1;
  public static final int UNSEEN = -2;

  /** Past this, an exponent is not spelled out as zeros. */
  private static final int LARGEST_SCALE = 400;

  private final Map<String, Integer> codes = new HashMap<>();

  private final ByteTable byBytes;

  public Vocabulary(List<String> values) {
    byBytes = new ByteTable(values);
    for (int code = 0; code < values.size(); code++) {
      codes.put(values.get(code), code);
    }
    for (int code = 0; code < values.size(); code++) {
      codes.putIfAbsent(Cells.category(values.get(code)), code);
    }
  }

  /** The code, {@link #MISSING} or {@link #UNSEEN}. A listed value is never taken as missing. */
  public int code(String text) {
    Integer code = codes.get(text);
    if (code == null) {
      code = codes.get(Cells.category(text));
    }
    if (code != null) {
      return code;
    }
    return Cells.isMissing(text) ? MISSING : UNSEEN;
  }

  /** Returns the code of a value that is spelled exactly as listed, or {@link ByteTable#ABSENT}. */
  public int exactCode(byte[] bytes, int from, int length) {
    return byBytes.find(bytes, from, length);
  }

  /** As {@link #code}, for what is known to be a number: then 1.0E7 is also 10000000. */
  public int codeOfNumber(String literal) {
    int code = code(literal);
    return code == UNSEEN ? code(withoutExponent(literal)) : code;
  }

  /** A number's literal in plain digits. */
  public static String withoutExponent(String literal) {
    if (literal.indexOf('E') < 0 && literal.indexOf('e') < 0) {
      return literal;
    }
    try {
      var number = new BigDecimal(literal);
      return Math.abs((long) number.scale()) > LARGEST_SCALE ? literal : number.toPlainString();
    } catch (NumberFormatException exponentTooLarge) {
      return literal;
    }
  }
}
