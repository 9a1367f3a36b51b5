package io.leafcast.model.internal.values;

import com.fasterxml.jackson.core.io.NumberInput;
import java.util.Locale;
import java.util.Set;

/** What a piece of text means as a value. Training and scoring both go by these rules. */
public final class Cells {
  private static final int LONGEST_MISSING = 4;

  /** A whole number of at most this many digits is exact as a double. */
  private static final int EXACT_DIGITS = 15;

  private static final Set<String> MISSING = Set.of("", "?", "NA", "N/A", "#N/A", "\\N");

  private Cells() {}

  /** Blank, {@code ?}, {@code NA}, {@code N/A}, {@code #N/A}, {@code \N}, null or NaN. */
  public static boolean isMissing(String text) {
    String cell = text.strip();
    return cell.length() <= LONGEST_MISSING
        && (MISSING.contains(cell)
            || cell.equalsIgnoreCase("null")
            || cell.equalsIgnoreCase("n/a")
            || cell.equals("NaN")
            || cell.equals("nan"));
  }

  /** The value of a decimal number or an infinity, and NaN for any other text. */
  public static double number(String text) {
    long whole = 0;
    int at = 0;
    for (; at < text.length() && at < EXACT_DIGITS && (char) (text.charAt(at) - '0') <= 9; at++) {
      whole = 10 * whole + text.charAt(at) - '0';
    }
    return at < text.length() ? anyNumber(text) : at == 0 ? Double.NaN : (double) whole;
  }

  private static double anyNumber(String text) {
    String cell = text.strip();
    int start = sign(cell, 0);
    int end = digits(cell, start);
    int digits = end - start;
    if (end < cell.length() && cell.charAt(end) == '.') {
      int point = end;
      end = digits(cell, point + 1);
      digits += end - point - 1;
    }
    if (digits == 0) {
      String word = cell.substring(start);
      boolean infinite = word.equalsIgnoreCase("inf") || word.equalsIgnoreCase("infinity");
      double infinity = cell.startsWith("-") ? Double.NEGATIVE_INFINITY : Double.POSITIVE_INFINITY;
      return infinite ? infinity : Double.NaN;
    }
    if (end < cell.length() && (cell.charAt(end) | ' ') == 'e') {
      int exponent = sign(cell, end + 1);
      int last = digits(cell, exponent);
      end = last > exponent ? last : end;
    }
    return end == cell.length() ? NumberInput.parseDouble(cell, true) : Double.NaN;
  }

  /**
   * Returns the canonical spelling of a category: without padding, {@code true} and {@code false}
   * in lower case, and a plain decimal without the zeros that end its fraction, so that {@code 7.0}
   * is {@code 7}. {@code 00123}, {@code 1e10} and ids of any length stay as they are.
   */
  public static String category(String text) {
    String cell = text.strip();
    if (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false")) {
      return cell.toLowerCase(Locale.ROOT);
    }
    int point = cell.indexOf('.');
    if (point < 0 || !isPlainDecimal(cell)) {
      return cell.equals("-0") ? "0" : cell;
    }
    int end = cell.length();
    while (cell.charAt(end - 1) == '0') {
      end--;
    }
    String plain = cell.substring(0, end - 1 == point ? point : end);
    return plain.equals("-0") ? "0" : plain;
  }

  /** Whether the text is a JSON number with no exponent: no plus, no leading zero, no bare dot. */
  public static boolean isPlainDecimal(String text) {
    int start = text.startsWith("-") ? 1 : 0;
    int point = digits(text, start);
    if (point == start || (text.charAt(start) == '0' && point > start + 1)) {
      return false;
    }
    return point == text.length()
        || (text.charAt(point) == '.'
            && point + 1 < text.length()
            && digits(text, point + 1) == text.length());
  }

  private static int sign(String text, int at) {
    return text.startsWith("-", at) || text.startsWith("+", at) ? at + 1 : at;
  }

  private static int digits(String text, int from) {
    int end = from;
    while (end < text.length() && text.charAt(end) >= '0' && text.charAt(end) <= '9') {
      end++;
    }
    return end;
  }
}
