package io.leafcast.data.internal.csv;

import io.leafcast.internal.messages.UserText;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Recognises the records among a table's rows that are not rows, and counts them during one pass. A
 * record that could be a row with cells missing is never one of them.
 */
final class Remarks {
  private static final int LONGEST_FOOTER = 20;
  private static final double MOSTLY = 0.9;

  /** A spreadsheet's errors, such as #N/A and #DIV/0!, are values. */
  private static final Pattern COMMENT = Pattern.compile("#(?!N/A$|[A-Z/0]+[!?]$)");

  private static final Pattern RULE = Pattern.compile("(?=.*(?:---|===))[-+=:| ]+");
  private static final Pattern ROW_COUNT =
      Pattern.compile("(?i)\\(\\d+ \\p{L}+[\\p{L} ]*\\)|\\d+ (?:rows?|records?)\\b.*");

  private final int width;
  private final @Nullable List<String> header;
  private final boolean textComesFirst;
  private final boolean rowsBeginLikeComments;
  private long records;
  private long comments;
  private long rules;
  private long headers;
  private int footerLines;
  private String footer = "";

  /** Takes the first cells of the first rows, which show how a row begins. */
  Remarks(HeaderDetection detected, List<String> firstCells) {
    width = detected.width();
    List<String> names = detected.names();
    // A short header of numbers, such as 0,1, may well be a row too.
    boolean distinctive =
        names != null
            && width > 1
            && (width > 3 || names.stream().anyMatch(name -> CellKind.of(name) == CellKind.WORD));
    header = distinctive ? names : null;
    long words =
        firstCells.stream()
            .filter(cell -> CellKind.of(cell) == CellKind.WORD && !cell.startsWith("# "))
            .count();
    textComesFirst =
        words > (1 - MOSTLY) * firstCells.size()
            || firstCells.stream().allMatch(cell -> cell.startsWith("# "));
    rowsBeginLikeComments =
        textComesFirst && firstCells.stream().anyMatch(cell -> COMMENT.matcher(cell).lookingAt());
  }

  static boolean isComment(List<String> record) {
    return COMMENT.matcher(record.get(0)).lookingAt();
  }

  /** Whether the record is a line of dashes, which SQL clients draw around a header. */
  static boolean isRule(List<String> record) {
    return RULE.matcher(String.join("", record)).matches()
        && record.stream().anyMatch(cell -> cell.length() > 2);
  }

  /**
   * Returns whether the record is to be passed over. Once a footer has begun, every other record
   * must belong to it, which the caller checks with {@link #inFooter}.
   *
   * @param fits whether the record has a cell for each column
   */
  boolean passOver(List<String> cells, boolean fits, boolean followsGap) {
    records++;
    if (cells.get(0).startsWith("#")
        && width > 1
        && (fits
            ? !textComesFirst && cells.get(0).startsWith("# ")
            : isComment(cells) && !rowsBeginLikeComments)) {
      comments++;
    } else if ((!fits || (records == 1 && header != null)) && isRule(cells)) {
      rules++;
    } else if (fits
        && header != null
        && cells.get(0).equals(header.get(0))
        && cells.subList(0, width).equals(header)) {
      // Files joined with cat repeat their header.
      headers++;
    } else if (!fits && isFooter(cells, followsGap)) {
      footer = footerLines++ == 0 ? cells.get(0) : footer;
    } else {
      return false;
    }
    return true;
  }

  boolean inFooter() {
    return footerLines > 0;
  }

  /** Returns the phrase that is added to the description of the table's format. */
  String note() {
    var parts = new ArrayList<String>();
    count(parts, comments, "comment");
    count(parts, rules, "ruled line");
    count(parts, headers, "repeated header");
    if (inFooter()) {
      parts.add(
          "a footer of "
              + UserText.count(footerLines, "line")
              + " ("
              + UserText.quote(footer)
              + ")");
    }
    return parts.isEmpty() ? "" : ", passing over " + String.join(" and ", parts);
  }

  private boolean isFooter(List<String> cells, boolean followsGap) {
    String first = cells.get(0);
    if (footerLines == LONGEST_FOOTER
        || cells.size() >= width
        || CellKind.of(first) != CellKind.WORD) {
      return false;
    }
    // The last row of a file that was cut short may end inside its first cell, as in 2026-01-0.
    boolean prose = first.matches("(?s).*\\p{L}\\p{L}.*");
    return ROW_COUNT.matcher(first).matches()
        || (prose && (inFooter() || !textComesFirst || (followsGap && first.contains(" "))));
  }

  private static void count(List<String> parts, long count, String what) {
    if (count > 0) {
      parts.add(UserText.count(count, what));
    }
  }
}
