package io.leafcast.model.internal.expression;

import io.leafcast.schemas.internal.event.BadEventException;
import java.util.regex.Pattern;

/** SQL's functions of text. A position counts code points, from 1. */
final class TextFunctions {
  /** A result may be as long as a file's longest cell. */
  private static final int LONGEST = 1 << 20;

  private TextFunctions() {}

  static int length(String text) {
    return text.codePointCount(0, text.length());
  }

  /** The characters at the positions from {@code from} up to {@code to}, as far as it has them. */
  static String between(String text, double from, double to) {
    int length = length(text);
    int start = (int) Math.max(0, Math.min(length, from - 1));
    int end = (int) Math.max(start, Math.min(length, to - 1));
    return text.substring(text.offsetByCodePoints(0, start), text.offsetByCodePoints(0, end));
  }

  /** A negative count leaves out so many at the other end. */
  static String left(String text, double count) {
    return between(text, 1, 1 + (count < 0 ? length(text) + count : count));
  }

  static String right(String text, double count) {
    return between(text, 1 + (count < 0 ? -count : length(text) - count), Double.POSITIVE_INFINITY);
  }

  /** A negative number counts from the last part. */
  static String part(String text, String separator, double number) {
    String[] parts =
        separator.isEmpty() ? new String[] {text} : text.split(Pattern.quote(separator), -1);
    double index = number < 0 ? parts.length + number : number - 1;
    return index >= 0 && index < parts.length ? parts[(int) index] : "";
  }

  static int position(String text, String part) {
    int index = text.indexOf(part);
    return index < 0 ? 0 : text.codePointCount(0, index) + 1;
  }

  static String replace(String text, String old, String next) {
    if (old.isEmpty()) {
      return text;
    }
    long length = text.length();
    for (int at = text.indexOf(old); at >= 0; at = text.indexOf(old, at + old.length())) {
      length += next.length() - old.length();
    }
    requireRoom(length);
    return text.replace(old, next);
  }

  static void requireRoom(long length) {
    if (length > LONGEST) {
      throw new BadEventException(
          BadEventException.Kind.TOO_LARGE,
          "a derived field's text would have more than " + LONGEST + " characters");
    }
  }

  /** It goes back only to the last %, so no pattern takes more than its length times the text's. */
  static boolean isLike(String text, String pattern) {
    int at = 0;
    int next = 0;
    int afterWildcard = -1;
    int resumeAt = 0;
    while (at < text.length()) {
      int wanted = next < pattern.length() ? pattern.codePointAt(next) : -1;
      if (wanted == '%') {
        afterWildcard = ++next;
        resumeAt = at;
      } else if (wanted == '_' || wanted == text.codePointAt(at)) {
        next += Character.charCount(wanted);
        at = text.offsetByCodePoints(at, 1);
      } else if (afterWildcard < 0) {
        return false;
      } else {
        next = afterWildcard;
        resumeAt = text.offsetByCodePoints(resumeAt, 1);
        at = resumeAt;
      }
    }
    return pattern.substring(next).chars().allMatch(letter -> letter == '%');
  }
}
