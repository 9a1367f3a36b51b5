package io.leafcast.schemas.internal;

import io.leafcast.LeafcastException;
import java.util.Locale;

/** An event or row that cannot be scored, however often it is tried. */
public final class BadEventException extends LeafcastException {
  private static final int LONGEST_QUOTE = 60;

  /** Why an event cannot be scored. */
  public enum Kind {
    EMPTY,
    MALFORMED,
    UNKNOWN_SCHEMA,
    TOO_LARGE,
    WRONG_KIND,
    UNSEEN_CATEGORY,
    NO_COLUMNS,
    NO_ID,
    PRUNED_VERSION;

    /** The name that dead letters and metrics carry, such as {@code wrong-kind}. */
    public String code() {
      return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
  }

  private final Kind kind;

  public BadEventException(Kind kind, String message) {
    super(message);
    this.kind = kind;
  }

  public Kind kind() {
    return kind;
  }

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
}
