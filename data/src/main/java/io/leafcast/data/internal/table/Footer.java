package io.leafcast.data.internal.table;

import io.leafcast.model.internal.values.Amount;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.DecimalMark;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/**
 * Tells the totals and notes at a table's end from its last rows. How a row looks is never enough,
 * since Total is also the name of a merchant: the rows above must show that it is none of them.
 *
 * <p>A row with a word such as Total is a footer if the word stands in a column of numbers, if one
 * of its numbers is its column's sum, or if no row above looks like it and no number could be a
 * label. Numbers with no word must each be a sum. One cell of text must begin like "Source:", or be
 * a sentence in a column of numbers.
 */
final class Footer {
  private static final Pattern TOTAL =
      Pattern.compile(
          "(?iu)(?:(?:grand|sub|overall)[-"
              + " ]?)?(?:tota(?:ls?|le|al|ux)|sum(?:me|ma|a)?|somme|average"
              + "|mean|count|gesamt(?:summe|ergebnis)?|ergebnis|razem|toplam"
              + "|\u0438\u0442\u043e\u0433\u043e|\u5408[\u8a08\u8ba1]|\u603b\u8ba1|\ud569\uacc4)(?:"
              + " g[e\u00e9]n[e\u00e9]rale?| geral| result)?[ :.]*(?:\\(?\\d+(?:"
              + " \\p{L}+)?\\)?:?)?");
  private static final Pattern NOTE =
      Pattern.compile("(?iu)(?:sources?|notes?|quelle):.+|(?:generated|exported|printed) .+");
  private static final Pattern PROSE = Pattern.compile("\\p{L}+:? .*\\p{L}\\p{L}.*");

  /** The rows that it takes to show that a number with no word beside it is their sum. */
  private static final int FEWEST_ADDENDS = 3;

  private final int width;
  private final TableRow candidate;
  private final int titleColumn;
  private final String title;
  private final double[] sums;
  private final long[] addends;
  private long values;
  private long words;
  private boolean isTitleSeen;
  private boolean areBlanksSeen;

  private Footer(TableRow candidate, int width) {
    this.candidate = candidate;
    this.width = width;
    titleColumn = titleColumn(candidate, width);
    title = candidate.written(titleColumn);
    sums = new double[width];
    addends = new long[width];
  }

  /**
   * Whether the row has numbers beside a word such as Total, or is mostly blank with at most one
   * text. Every row is asked, so the common answer is quick.
   */
  static boolean mayHold(TableRow row, int width) {
    int place = titleColumn(row, width);
    int filled = 0;
    for (int column = 0; column < width; column++) {
      String cell = row.written(column);
      if (column != place && isText(cell)) {
        return false;
      }
      filled += cell.isEmpty() ? 0 : 1;
    }
    String title = row.written(place);
    return width > 1 && (isWord(title) ? filled == 1 || isTotal(title) : 2 * filled <= width);
  }

  private static boolean isTotal(String title) {
    return isWord(title) && TOTAL.matcher(title).matches();
  }

  /** How many of the last rows are a footer. They follow the table's first {@code above} rows. */
  static int length(Table table, long above, List<TableRow> last) {
    int width = table.columns().size();
    int length = 0;
    // A row that is kept is one of those that the next may be the total of.
    for (int from = 0; from < last.size() && length == 0; from++) {
      List<Footer> rest = last.stream().skip(from).map(row -> new Footer(row, width)).toList();
      if (above + from > 0 && rest.get(0).mayBegin(last.subList(0, from), above)) {
        try (Cursor rows = new RowSubset(table, row -> true, above + from).rows()) {
          while (!rest.get(0).isPlainlyARow() && rows.next()) {
            rest.forEach(each -> each.compare(rows.row()));
          }
        }
        length = rest.stream().allMatch(Footer::isNoRow) ? rest.size() : 0;
      }
    }
    return length;
  }

  /** Spares a table of mostly blank rows a pass for each of its last rows. */
  private boolean mayBegin(List<TableRow> justAbove, long furtherAbove) {
    return isWord(title)
        ? isTotal(title) || PROSE.matcher(title).matches()
        : furtherAbove + justAbove.size() >= FEWEST_ADDENDS
            && justAbove.stream().noneMatch(this::hasTheSameBlanks);
  }

  private boolean isPlainlyARow() {
    return !isWord(title) && areBlanksSeen;
  }

  private void compare(TableRow row) {
    String own = row.written(titleColumn);
    values += Cells.isMissing(own) ? 0 : 1;
    words += isWord(own) && !Cells.isMissing(own) && Double.isNaN(number(row, titleColumn)) ? 1 : 0;
    isTitleSeen |= own.equalsIgnoreCase(title);
    areBlanksSeen |= hasTheSameBlanks(row);
    for (int column = 0; column < width; column++) {
      double number = candidate.written(column).isEmpty() ? 0 : number(row, column);
      if (Double.isFinite(number) && number != 0) {
        sums[column] += number;
        addends[column]++;
      }
    }
  }

  private boolean isNoRow() {
    int[] others = filled().filter(column -> column != titleColumn).toArray();
    if (!isWord(title)) {
      return !areBlanksSeen
          && filled().allMatch(column -> addends[column] >= FEWEST_ADDENDS && isSum(column));
    }
    boolean isOutOfPlace = values > 0 && words == 0;
    if (!isTotal(title)) {
      return !isTitleSeen
          && (NOTE.matcher(title).matches() || (isOutOfPlace && PROSE.matcher(title).matches()));
    }
    if (IntStream.of(others).anyMatch(column -> Double.isNaN(number(candidate, column)))) {
      return false;
    }
    return isOutOfPlace
        || IntStream.of(others).anyMatch(this::isSumOfAmounts)
        || (!isTitleSeen && !areBlanksSeen && IntStream.of(others).noneMatch(this::isLikeALabel));
  }

  private boolean isSumOfAmounts(int column) {
    return addends[column] > 1 && isSum(column) && !isLikeALabel(column);
  }

  private boolean isLikeALabel(int column) {
    double number = number(candidate, column);
    return number == 0 || Math.abs(number) == 1;
  }

  /** The total may have been rounded to cents. */
  private boolean isSum(int column) {
    double total = number(candidate, column);
    return Math.abs(total) > 1 && Math.abs(total - sums[column]) <= 0.005 + 1e-9 * Math.abs(total);
  }

  private boolean hasTheSameBlanks(TableRow row) {
    return IntStream.range(0, width)
        .allMatch(
            column -> !candidate.written(column).isEmpty() || Cells.isMissing(row.written(column)));
  }

  private IntStream filled() {
    return IntStream.range(0, width).filter(column -> !candidate.written(column).isEmpty());
  }

  private static double number(TableRow row, int column) {
    String cell = row.cell(column);
    double number = Cells.number(cell);
    Amount amount = Double.isNaN(number) && !cell.isEmpty() ? Amount.parse(cell) : null;
    if (amount == null) {
      return number;
    }
    return amount.value(
        amount.proves() == DecimalMark.COMMA ? DecimalMark.COMMA : DecimalMark.POINT);
  }

  /** The first cell of text, or else the first that is not blank. */
  private static int titleColumn(TableRow row, int width) {
    int filled = -1;
    for (int column = 0; column < width; column++) {
      String cell = row.written(column);
      if (isText(cell)) {
        return column;
      }
      filled = filled < 0 && !cell.isEmpty() ? column : filled;
    }
    return Math.max(0, filled);
  }

  /** A word that is not the start of an amount, as in USD 12. */
  private static boolean isText(String cell) {
    return isWord(cell) && !Character.isDigit(cell.charAt(cell.length() - 1));
  }

  private static boolean isWord(String cell) {
    return !cell.isEmpty() && Character.isLetter(cell.charAt(0));
  }
}
