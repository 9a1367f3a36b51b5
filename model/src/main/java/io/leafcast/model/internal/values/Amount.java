package io.leafcast.model.internal.values;

import java.util.Currency;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A number as people write it, such as $1,234.50, 12,5 % or (7). Stored models depend on these
 * rules, so a later release may read more spellings, but no spelling differently.
 *
 * @param digits the digits and their marks, with no sign and no unit
 * @param unit a percent sign, a currency, or nothing
 */
public record Amount(boolean negative, String digits, String unit) {
  public static final String PERCENT = "%";

  private static final int LONGEST = 60;
  private static final String SYMBOL = "[A-Z]{0,2}\\p{Sc}";
  private static final String SIGN = "[-+\u2212]";

  /** A code before the number needs a space, since TOP10 is a name. */
  private static final Pattern FORM =
      Pattern.compile(
          "(?<open>\\()?(?<sign>SIGN)?(?:(?<before>SYMBOL|\\p{L}{2,3}\\.?(?=\\h))\\h?)?"
                  .replace("SIGN", SIGN)
                  .replace("SYMBOL", SYMBOL)
              + "(?<inner>"
              + SIGN
              + ")?(?<digits>[.,]?\\d(?:[\\d.,'\u2019\\h]*\\d)?(?:[eE][-+]?\\d{1,3})?)"
              + "(?:\\h?(?<after>%|"
              + SYMBOL
              + "|\\p{L}{2,3}\\.?))?(?<last>-)?(?<close>\\))?");

  private static final Pattern ACCOUNTING =
      Pattern.compile("(" + SYMBOL + ")\\h*(.+)|-\\h*(" + SYMBOL + ")");

  private static final String EXPONENT = "(?:[eE][-+]?\\d+)?";
  private static final Pattern WITH_POINT =
      Pattern.compile(
          "(?:\\d*|[1-9]\\d{0,2}(?:[,'\u2019\\h]\\d{3})+|[1-9]\\d?(?:,\\d\\d)+,\\d{3})(?:\\.\\d+)?"
              + EXPONENT);
  private static final Pattern WITH_COMMA =
      Pattern.compile("(?:\\d*|[1-9]\\d{0,2}(?:[.'\u2019\\h]\\d{3})+)(?:,\\d+)?" + EXPONENT);

  /** The usual symbol of each currency that has a well-known one. */
  private static final Map<String, String> SYMBOLS =
      Map.of(
          "USD", "$", "US$", "$", "EUR", "€", "GBP", "£", "JPY", "¥", "INR", "₹", "PLN", "zł",
          "BRL", "R$", "CZK", "Kč");

  /** Amounts in these are written with a decimal point, so that $1,234 is no fraction. */
  private static final Set<String> GROUPED_BY_COMMAS = Set.of("$", "£", "¥", "₹");

  private static final Set<String> CURRENCIES =
      Stream.concat(
              Currency.getAvailableCurrencies().stream().map(Currency::getCurrencyCode),
              Stream.of("zł", "Kč", "kr", "kr.", "Ft", "lei", "Rs", "Rs.", "Fr.", "Rp", "RM"))
          .collect(Collectors.toUnmodifiableSet());

  /** Returns null where the text is no number with either decimal mark. */
  public static @Nullable Amount parse(String text) {
    if (text.length() > LONGEST) {
      return null;
    }
    Matcher parts = FORM.matcher(withoutAccounting(text.strip()));
    if (!parts.matches()) {
      return null;
    }
    String unit =
        Objects.requireNonNullElse(parts.group("before"), "")
            + Objects.requireNonNullElse(parts.group("after"), "");
    List<String> signs =
        Stream.of("open", "sign", "inner", "last")
            .map(parts::group)
            .filter(Objects::nonNull)
            .toList();
    var amount =
        new Amount(
            !signs.isEmpty() && !signs.contains("+"),
            parts.group("digits"),
            SYMBOLS.getOrDefault(unit, unit));
    boolean isWellFormed =
        signs.size() <= 1
            && (parts.group("open") == null) == (parts.group("close") == null)
            && (unit.isEmpty()
                || unit.equals(PERCENT)
                || CURRENCIES.contains(unit)
                || unit.matches(SYMBOL))
            && (amount.fits(WITH_POINT) || amount.fits(WITH_COMMA));
    return isWellFormed ? amount : null;
  }

  /** Whether two units are the same, as Rs and Rs. are, and € and EUR. */
  public static boolean isOneUnit(String one, String other) {
    return one.equals(other) || symbol(one).equals(symbol(other));
  }

  private static String symbol(String unit) {
    try {
      return Currency.getInstance(unit).getSymbol(Locale.US);
    } catch (IllegalArgumentException noCode) {
      return unit.replace(".", "");
    }
  }

  /** The decimal mark that this spelling can only have, or else {@code UNKNOWN}. */
  public DecimalMark proves() {
    boolean point = fits(WITH_POINT);
    if (point != fits(WITH_COMMA)) {
      return point ? DecimalMark.POINT : DecimalMark.COMMA;
    }
    return digits.contains(",") && GROUPED_BY_COMMAS.contains(unit)
        ? DecimalMark.POINT
        : DecimalMark.UNKNOWN;
  }

  /** Whether its value depends on the decimal mark, as that of 1,234 and of 8.500 does. */
  public boolean isAmbiguous() {
    return (digits.contains(",") || digits.contains(".")) && proves() == DecimalMark.UNKNOWN;
  }

  /**
   * Returns the value. {@code usual} decides only an ambiguous spelling. Where that is not known
   * either, a point is a decimal mark, and a comma gives NaN.
   */
  public double value(DecimalMark usual) {
    DecimalMark proven = proves();
    DecimalMark mark = proven == DecimalMark.UNKNOWN ? usual : proven;
    if (mark == DecimalMark.UNKNOWN && digits.contains(",")) {
      return Double.NaN;
    }
    return Cells.number(
        (negative ? "-" : "") + plain(digits, mark == DecimalMark.COMMA ? ',' : '.'));
  }

  /** Returns digits with a point in place of their decimal mark, and with no grouping. */
  public static String plain(String digits, char decimal) {
    var plain = new StringBuilder();
    for (int at = 0; at < digits.length(); at++) {
      char letter = digits.charAt(at);
      if (letter == decimal) {
        plain.append('.');
      } else if (Character.isLetterOrDigit(letter) || letter == '-' || letter == '+') {
        plain.append(letter);
      }
    }
    return plain.toString();
  }

  /** A spreadsheet's accounting format writes $ (7) for ($7), and $ - for $0. */
  private static String withoutAccounting(String cell) {
    Matcher accounting = ACCOUNTING.matcher(cell);
    if (!accounting.matches()) {
      return cell;
    }
    String symbol = accounting.group(accounting.group(1) == null ? 3 : 1);
    String rest = Objects.requireNonNullElse(accounting.group(2), "-");
    return rest.equals("-")
        ? symbol + "0"
        : rest.startsWith("(") ? "(" + symbol + rest.substring(1) : symbol + rest;
  }

  private boolean fits(Pattern form) {
    return form.matcher(digits).matches();
  }
}
