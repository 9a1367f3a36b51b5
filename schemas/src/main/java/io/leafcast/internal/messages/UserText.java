package io.leafcast.internal.messages;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Makes a user's text safe to show in a message or a log line. */
public final class UserText {
  private static final int LONGEST_QUOTE = 60;
  private static final int NAMES_LISTED = 12;
  private static final int LONGEST_NAME = 40;

  private UserText() {}

  /** A user's text fit for a message: in quotes, short, and with no control characters. */
  public static String quote(String text) {
    return '"' + printable(text, LONGEST_QUOTE) + '"';
  }

  /** The text on one line, cut after the given number of characters. */
  public static String printable(String text, int longest) {
    var shown = new StringBuilder();
    text.codePoints()
        .limit(longest)
        .forEach(point -> shown.appendCodePoint(Character.isISOControl(point) ? '?' : point));
    return shown.length() < text.length() ? shown + "..." : shown.toString();
  }

  /** A count with its noun, as in "1 row" and "1,200 rows". */
  public static String count(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }

  /** The first few names, for a message. */
  public static String list(List<String> names) {
    return list(names, NAMES_LISTED);
  }

  public static String list(List<String> names, int most) {
    return list(names, most, LONGEST_NAME);
  }

  public static String list(List<String> names, int most, int longest) {
    String first =
        names.stream()
            .limit(most)
            .map(name -> UserText.printable(name, longest))
            .collect(Collectors.joining(", "));
    int more = names.size() - most;
    return more > 0 ? first + " and " + more + " more" : first;
  }
}
