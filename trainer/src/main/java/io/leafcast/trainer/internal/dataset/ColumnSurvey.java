package io.leafcast.trainer.internal.dataset;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.values.Cells;
import java.io.Serializable;
import java.math.BigInteger;
import java.util.Collections;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;

/**
 * Collects statistics on one column's cells, and infers whether it is a number, a category or an
 * id.
 */
final class ColumnSurvey implements Serializable {
  private static final long serialVersionUID = 1;

  /** A column whose values are all distinct over this many rows is assumed to be unique. */
  private static final int ID_ROWS_CHECKED = 50_000;

  /** In fewer rows, whole numbers such as incomes often all differ by chance. */
  private static final int ID_ROWS_BEYOND_CHANCE = 2_000;

  private static final int MANY_VALUES = 20;
  private static final int FEW_WORDS = 3;
  private static final int DIGITS_OF_A_LONG = 19;
  private static final int SHORTEST_HASH = 4;
  private static final int LONGEST_NUMBER = 40;
  private static final double STRAY_SHARE = 0.05;

  private static final Pattern ID_NAME = Pattern.compile("(?i:(.*[^a-z])?id)|.*[a-z]I[dD]");

  /** Numbers as people format them: 12,5 and 1,234.50 and $3 and 40% and (7). */
  private static final Pattern FORMATTED_NUMBER =
      Pattern.compile(
          "[-+\u2212(]?\\p{Sc}?\\h?-?(\\d{1,3}([,.'\u2019\\h]\\d{3})+|\\d+)([.,]\\d+)?"
              + "([eE][-+]?\\d+)?\\h?[%\\p{Sc}]?[-)]?");

  private final String name;
  private final Set<String> numberValues = new HashSet<>();
  private final Set<String> wordValues = new HashSet<>();
  private Set<String> allValues = new HashSet<>();
  private long rows;
  private long numbers;
  private long words;
  private long formattedNumbers;
  private String firstWord = "";
  private int length = -1;
  private boolean sameLength = true;
  private boolean allWhole = true;
  private boolean looksLikeCode;
  private boolean allDiffer = true;
  private boolean rising = true;
  private double first = Double.NaN;
  private double last = Double.NEGATIVE_INFINITY;

  ColumnSurvey(String name) {
    this.name = name;
  }

  void add(Cursor at, int column) {
    rows++;
    // Once a column is known to hold fractions, a double tells nothing new.
    if (!allWhole
        && !allDiffer
        && numberValues.size() > MANY_VALUES
        && !Double.isNaN(at.binary(column))) {
      numbers++;
      return;
    }
    String cell = at.cell(column);
    if (Cells.isMissing(cell)) {
      stopLookingForAnId();
      return;
    }
    sameLength &= length < 0 || length == cell.length();
    length = cell.length();
    double number = Cells.number(cell);
    // 68e51234 has the form of a number, but no double holds it.
    if (Double.isNaN(number)
        || (Double.isInfinite(number) && Character.isDigit(cell.charAt(length - 1)))) {
      addWord(cell, at);
    } else {
      addNumber(cell, number);
    }
    if (allDiffer && rows <= ID_ROWS_CHECKED && !allValues.add(cell)) {
      stopLookingForAnId();
    }
  }

  /** Merges in the survey of the rows that follow. */
  void merge(ColumnSurvey later) {
    firstWord = words > 0 ? firstWord : later.firstWord;
    rising &= later.rising && !(later.first <= last);
    first = numbers > 0 ? first : later.first;
    last = later.numbers > 0 ? later.last : last;
    sameLength &= later.sameLength && (length < 0 || later.length < 0 || length == later.length);
    length = Math.max(length, later.length);
    rows += later.rows;
    numbers += later.numbers;
    words += later.words;
    formattedNumbers += later.formattedNumbers;
    allWhole &= later.allWhole;
    looksLikeCode |= later.looksLikeCode;
    later.numberValues.stream()
        .takeWhile(value -> numberValues.size() <= MANY_VALUES)
        .forEach(numberValues::add);
    later.wordValues.stream()
        .takeWhile(value -> wordValues.size() <= MANY_VALUES)
        .forEach(wordValues::add);
    if (!allDiffer || !later.allDiffer || !Collections.disjoint(allValues, later.allValues)) {
      stopLookingForAnId();
    } else if (allValues.size() < ID_ROWS_CHECKED) {
      allValues.addAll(later.allValues);
    }
  }

  boolean isEmpty() {
    return numbers + words == 0;
  }

  /** Whether it is text or whole numbers, and no two rows share a value. */
  boolean isId() {
    return allDiffer
        && (words > numbers
            || looksLikeCode
            || rising
            || rows >= ID_ROWS_BEYOND_CHANCE
            || ID_NAME.matcher(name).matches());
  }

  boolean isCategorical() {
    return words > 0 || (allWhole && looksLikeCode);
  }

  /**
   * Fails on a column of numbers with a few words among them, and warns where the case is less
   * clear.
   */
  void checkWords(ProgressListener listener) {
    if (words == 0) {
      return;
    }
    String found = firstWord + " in column " + name + " is not a number";
    String advice = "if " + name + " is a category, pass --categorical " + name;
    if (formattedNumbers > words / 2) {
      throw new LeafcastException(
          found
              + (firstWord.matches(".*\"[-+\\d.]*,[\\d.,]+\"")
                  ? "; its comma could be a decimal mark or stand between thousands, so pass"
                      + " --decimal comma or --decimal point; "
                  : "; write numbers as 1234.5, with no grouping or unit; ")
              + advice);
    }
    if (numbers == 0 || (sameLength && length >= SHORTEST_HASH && wordValues.size() > 1)) {
      return;
    }
    if (words <= STRAY_SHARE * numbers
        || (words == 1 && numbers > 1)
        || (wordValues.size() <= FEW_WORDS && numberValues.size() > MANY_VALUES)) {
      throw new LeafcastException(found + "; " + advice);
    }
    if (numbers > words) {
      listener.warning(found + ", though most of its cells are; the column is taken as a category");
    }
  }

  private void addWord(String cell, Cursor at) {
    if (words++ == 0) {
      firstWord = at.where() + ": " + UserText.quote(cell);
    }
    if (wordValues.size() <= MANY_VALUES) {
      wordValues.add(cell);
    }
    if (length <= LONGEST_NUMBER
        && !Character.isLetter(cell.charAt(0))
        && isDecorated(cell)
        && FORMATTED_NUMBER.matcher(cell).matches()) {
      formattedNumbers++;
    }
  }

  /** Whether the cell has punctuation other than dots. This excludes 68e51234 and 10.100.200.1. */
  private static boolean isDecorated(String cell) {
    return cell.chars().anyMatch(each -> each != '.' && !Character.isLetterOrDigit(each));
  }

  private void addNumber(String cell, double number) {
    numbers++;
    if (numberValues.size() <= MANY_VALUES) {
      numberValues.add(cell);
    }
    first = numbers == 1 ? number : first;
    rising &= number > last;
    last = number;
    if (allWhole && !isWhole(cell)) {
      allWhole = false;
    }
    if (number != Math.rint(number) && words == 0) {
      stopLookingForAnId();
    }
    // A leading zero, or more digits than a long holds, marks a code and not an amount.
    looksLikeCode |=
        allWhole
            && ((length > 1 && cell.charAt(0) == '0')
                || (length >= DIGITS_OF_A_LONG && new BigInteger(cell).bitLength() >= Long.SIZE));
  }

  private static boolean isWhole(String cell) {
    for (int at = cell.startsWith("-") ? 1 : 0; at < cell.length(); at++) {
      if (!Character.isDigit(cell.charAt(at))) {
        return false;
      }
    }
    return true;
  }

  private void stopLookingForAnId() {
    allDiffer = false;
    allValues = Set.of();
  }
}
