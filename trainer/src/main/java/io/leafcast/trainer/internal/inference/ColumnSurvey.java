package io.leafcast.trainer.internal.inference;

import io.leafcast.data.internal.table.FileConventions;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.Amount;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.MissingValues;
import io.leafcast.model.internal.values.RoundedNumbers;
import io.leafcast.model.internal.values.ValueRules;
import java.io.Serializable;
import java.math.BigInteger;
import java.util.HashSet;
import java.util.Set;
import java.util.regex.Pattern;

/** Counts the kinds of one column's cells. {@link ColumnInference} draws the conclusions. */
public final class ColumnSurvey implements Serializable {
  static final int MANY_VALUES = 20;
  private static final int DIGITS_OF_A_LONG = 19;

  /** The days that a spreadsheet counts for the first of January. */
  private static final int SERIAL_OF_1990 = 32_874;

  private static final int SERIAL_OF_2100 = 73_051;

  /** After this many plain words, a column that has more of them than of anything else is text. */
  private static final int WORDS_OF_TEXT = 100;

  private static final Pattern IP_ADDRESS = Pattern.compile("([12]?\\d?\\d\\.){3}[12]?\\d?\\d");

  final String name;
  final AmountSurvey amountForms = new AmountSurvey();
  final TimeSurvey timeForms;
  final DurationSurvey durations = new DurationSurvey();
  final Spellings spellings = new Spellings();
  final IdSurvey ids = new IdSurvey();
  final Set<String> numberValues = new HashSet<>();
  final Set<String> wordValues = new HashSet<>();
  private final MissingValues missing;

  long rows;
  long blanks;
  long numbers;
  long amounts;
  long times;
  long placeholders;
  long words;

  /** The place and the text of the first cell that is none of the other kinds. */
  String firstWord = "";

  /** The first number that has lost its last digits, and its place. */
  String firstRounded = "";

  String placeOfRounded = "";

  int length = -1;
  boolean sameLength = true;
  boolean allWhole = true;
  boolean allBits = true;
  boolean looksLikeCode;
  boolean allSerials = true;
  boolean hasNa;
  boolean numbersAreTimes = true;
  boolean rising = true;
  boolean neverFalls = true;
  private double first = Double.NaN;
  private double last = Double.NEGATIVE_INFINITY;

  public ColumnSurvey(String name, ValueRules rules, TimeFormat given) {
    this.name = name;
    missing = new MissingValues(rules);
    timeForms = new TimeSurvey(given, rules.zone());
  }

  public void add(TableRow at, int column, FileConventions conventions) {
    rows++;
    // Once a column is known to hold fractions, a double tells nothing new.
    if (!allWhole
        && ids.isRuledOut()
        && !numbersAreTimes
        && !allBits
        && !allSerials
        && spellings.isFull()
        && !Double.isNaN(at.binary(column))) {
      numbers++;
      return;
    }
    String cell = at.cell(column);
    if (missing.has(cell)) {
      blanks += cell.isEmpty() ? 1 : 0;
      hasNa |= cell.equals("NA");
      ids.addBlank();
      return;
    }
    sameLength &= length < 0 || length == cell.length();
    length = cell.length();
    spellings.add(at.written(column));
    ids.add(cell);
    durations.add(cell, at, missing);
    if (firstRounded.isEmpty() && RoundedNumbers.isRounded(at.verbatim(column))) {
      firstRounded = at.verbatim(column);
      placeOfRounded = at.where();
    }
    double number = Cells.number(cell);
    // 68e51234 has the form of a number, but no double holds it.
    if (Double.isNaN(number)
        || (Double.isInfinite(number) && Character.isDigit(cell.charAt(length - 1)))) {
      addText(cell, at, column, conventions);
    } else {
      amountForms.addNumber(at, column, number, conventions);
      addNumber(cell, number);
    }
  }

  /** Merges in the survey of the rows that follow. */
  public void merge(ColumnSurvey later) {
    firstWord = words > 0 ? firstWord : later.firstWord;
    placeOfRounded = firstRounded.isEmpty() ? later.placeOfRounded : placeOfRounded;
    firstRounded = firstRounded.isEmpty() ? later.firstRounded : firstRounded;
    rising &= later.rising && !(later.first <= last);
    neverFalls &= later.neverFalls && !(later.first < last);
    first = numbers > 0 ? first : later.first;
    last = later.numbers > 0 ? later.last : last;
    sameLength &= later.sameLength && (length < 0 || later.length < 0 || length == later.length);
    length = Math.max(length, later.length);
    rows += later.rows;
    blanks += later.blanks;
    numbers += later.numbers;
    amounts += later.amounts;
    times += later.times;
    placeholders += later.placeholders;
    words += later.words;
    allWhole &= later.allWhole;
    allBits &= later.allBits;
    allSerials &= later.allSerials;
    looksLikeCode |= later.looksLikeCode;
    hasNa |= later.hasNa;
    numbersAreTimes &= later.numbersAreTimes;
    later.numberValues.forEach(value -> keepFew(numberValues, value));
    later.wordValues.forEach(value -> keepFew(wordValues, value));
    amountForms.merge(later.amountForms);
    durations.merge(later.durations);
    timeForms.merge(later.timeForms);
    spellings.merge(later.spellings);
    ids.merge(later.ids);
  }

  private void addText(String cell, TableRow at, int column, FileConventions conventions) {
    if (words < WORDS_OF_TEXT || words < numbers + amounts + times) {
      if (missing.isPlaceholder(cell)) {
        placeholders++;
        ids.addBlank();
        return;
      }
      if (timeForms.addText(cell, at)) {
        times++;
        return;
      }
      Amount amount = Amount.parse(cell);
      if (amount != null
          && Double.isNaN(Cells.number(cell))
          && !IP_ADDRESS.matcher(cell).matches()) {
        amounts++;
        amountForms.add(at, column, amount, conventions);
        return;
      }
    }
    if (words++ == 0) {
      firstWord = at.where() + ": " + UserText.quote(cell);
    }
    keepFew(wordValues, cell);
  }

  private void addNumber(String cell, double number) {
    numbers++;
    keepFew(numberValues, cell);
    first = numbers == 1 ? number : first;
    rising &= number > last;
    neverFalls &= number >= last;
    last = number;
    allWhole = allWhole && isWhole(cell);
    allSerials &= number >= SERIAL_OF_1990 && number < SERIAL_OF_2100;
    allBits &= number == 0 || number == 1;
    numbersAreTimes = numbersAreTimes && timeForms.addNumber(cell);
    if (number != Math.rint(number) && words == 0) {
      ids.ruleOut();
    }
    // A leading zero, or more digits than a long holds, marks a code and not an amount.
    looksLikeCode |=
        allWhole
            && ((length > 1 && cell.charAt(0) == '0')
                || (length >= DIGITS_OF_A_LONG && new BigInteger(cell).bitLength() >= Long.SIZE));
  }

  private static void keepFew(Set<String> values, String cell) {
    if (values.size() <= MANY_VALUES) {
      values.add(cell);
    }
  }

  private static boolean isWhole(String cell) {
    for (int at = cell.startsWith("-") ? 1 : 0; at < cell.length(); at++) {
      if (!Character.isDigit(cell.charAt(at))) {
        return false;
      }
    }
    return true;
  }
}
