package io.leafcast.trainer.internal.inference;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.times.DayOrder;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.AmountFormat;
import io.leafcast.model.internal.values.RoundedNumbers;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Decides what each surveyed column holds. It gathers the questions that only the user can answer,
 * so that they are all asked at once.
 */
public final class ColumnInference {
  /** In fewer rows, whole numbers such as incomes often all differ by chance. */
  private static final int ID_ROWS_BEYOND_CHANCE = 2_000;

  private static final int FEW_WORDS = 3;
  private static final int SHORTEST_HASH = 4;
  private static final int QUESTIONS_SHOWN = 20;
  private static final double STRAY_SHARE = 0.05;
  private static final Pattern ID_NAME = Pattern.compile("(?i:(.*[^a-z])?id)|.*[a-z]I[dD]");
  private static final Pattern KEY_NAME =
      Pattern.compile(
          "(?i)(.*[^a-z])?(card|cc|pan|acc(oun)?t|phone|msisdn|imei|ean|key)(["
              + " _]?(num(ber)?|no|nr))?");
  private static final Pattern INDEX_NAME =
      Pattern.compile("(?i)unnamed: \\d+|index|__index_level_\\d+__|row_?(num(ber)?|no)");
  private static final Pattern BETWEEN_WORDS =
      Pattern.compile("[^\\p{L}]+|(?<=\\p{Ll})(?=\\p{Lu})");
  private static final Pattern TIME_WORD =
      Pattern.compile(
          "(?i)(?!life|up|down|run|over)\\w*time|\\w*stamp|(birth|start|end|order)?date|epoch|created|updated|modified|ts|dt|t|at|on|day|when|since");

  /** A code such as V57 or E909.1, which may stand among codes that are numbers. */
  private static final Pattern CODE = Pattern.compile("\\p{L}{1,3}-?\\d[\\d.]*");

  /**
   * What the user has said of a column.
   *
   * @param isKept whether it is to be used even if it looks like an id, or is a raw time
   * @param isTime whether it is to be read as a time if it can be
   */
  public record Wishes(boolean isCategory, boolean isTags, boolean isKept, boolean isTime) {}

  private final ProgressListener listener;
  private final boolean infersNa;
  private final boolean hasHeader;
  private final DayOrder orderOfFile;
  private final List<String> questions = new ArrayList<>();
  private final List<String> doubted = new ArrayList<>();
  private final List<String> ids = new ArrayList<>();

  /** {@code infersNa} says whether NA may be a category, which it may unless the user decides. */
  public ColumnInference(
      Collection<ColumnSurvey> all,
      boolean infersNa,
      boolean hasHeader,
      ProgressListener listener) {
    this.hasHeader = hasHeader;
    this.listener = listener;
    this.infersNa = infersNa;
    List<DayOrder> proven =
        all.stream()
            .map(survey -> survey.timeForms.proven)
            .filter(order -> order != DayOrder.UNKNOWN)
            .distinct()
            .toList();
    orderOfFile = proven.size() == 1 ? proven.get(0) : DayOrder.UNKNOWN;
  }

  /** Returns what the model makes of a column, or nothing where it is left out. */
  public Optional<Input> input(ColumnSurvey survey, int column, Wishes wishes) {
    String name = survey.name;
    if (cells(survey) == 0) {
      listener.warning("column " + name + " has no values and is left out");
      return Optional.empty();
    }
    if (wishes.isCategory() || wishes.isTags()) {
      return Optional.of(
          wishes.isTags()
              ? new Input(new Column.Tags(name, survey.spellings.likeliestSeparator()), column)
              : category(survey, column));
    }
    if (isTime(survey, wishes)) {
      return Optional.of(time(survey, column, wishes.isKept()));
    }
    if (survey.durations.holdsDurations(survey.wordValues.size() > ColumnSurvey.MANY_VALUES)) {
      return Optional.of(new Input(new Column.Numeric(name, false, AmountFormat.DURATION), column));
    }
    Optional<String> stray = survey.durations.stray();
    if (stray.isPresent()) {
      doubt(
          survey,
          stray.get()
              + " in column "
              + name
              + " is not a duration; if it means missing, pass --missing-words");
      return Optional.empty();
    }
    boolean isNumber = survey.words + survey.times == 0 && survey.numbers + survey.amounts > 0;
    Optional<Character> separator = isNumber ? Optional.empty() : survey.spellings.tagSeparator();
    if (separator.isPresent()) {
      return Optional.of(new Input(new Column.Tags(name, separator.get()), column));
    }
    if (!isNumber) {
      checkWords(survey);
    } else if (!wishes.isKept()
        && survey.amounts == 0
        && survey.allSerials
        && isNamedLikeATime(survey)) {
      questions.add(
          "column %1$s looks like a spreadsheet's serial dates; if it holds those, pass --time-format %1$s=excel, and otherwise pass --keep %1$s"
              .formatted(name));
    }
    if (!wishes.isKept()
        && isId(survey, isNumber, hasHeader && name.equals(ColumnNames.ofPosition(0)))) {
      ids.add(name);
      return Optional.empty();
    }
    return Optional.of(
        isNumber ? number(survey, column, wishes.isKept()) : category(survey, column));
  }

  /** Whether the column holds times, as text or as numbers that can hardly be anything else. */
  public static boolean isTime(ColumnSurvey survey, Wishes wishes) {
    if (survey.words + survey.amounts > 0 || survey.times + survey.numbers == 0) {
      return false;
    }
    if (survey.numbers == 0) {
      return true;
    }
    boolean isLog = survey.neverFalls && survey.numberValues.size() > ColumnSurvey.MANY_VALUES;
    boolean isLikely =
        survey.times > 0
            || ((isNamedLikeATime(survey) || isLog) && !ID_NAME.matcher(survey.name).matches());
    return survey.numbersAreTimes
        && (wishes.isTime()
            || survey.timeForms.usesPattern
            || (isLikely && survey.timeForms.isRecent()));
  }

  /** Returns a column that {@link #isTime} as a time. */
  public Input time(ColumnSurvey survey, int column, boolean isFeature) {
    TimeFormat format = survey.timeForms.format(orderOfFile);
    survey
        .timeForms
        .unreadable(format)
        .ifPresent(
            cell ->
                questions.add(
                    "%s in column %s could have its day or its month first; pass --time-format day-first or month-first"
                        .formatted(cell, survey.name)));
    return new Input(
        new Column.Time(survey.name, format, isFeature),
        new int[] {column},
        survey.timeForms.parts(format),
        survey.timeForms.hasDates,
        false);
  }

  /** Whether the column is an item of an array of words. */
  public static boolean holdsWords(ColumnSurvey survey) {
    return survey.words > 0;
  }

  /** Whether the column has a number in every row. */
  public static boolean isAlwaysANumber(ColumnSurvey survey) {
    return survey.numbers == survey.rows;
  }

  /** Returns the columns that were left out as ids. */
  public List<String> ids() {
    return List.copyOf(ids);
  }

  /** Whether the column's name is that of an id, or of the row numbers that pandas and R write. */
  public static boolean isNamedLikeAnId(String name) {
    return ID_NAME.matcher(name).matches() || INDEX_NAME.matcher(name).matches();
  }

  /** Fails with every question that has come up. */
  public void requireAnswers() {
    if (questions.isEmpty()) {
      return;
    }
    String shown = questions.stream().limit(QUESTIONS_SHOWN).collect(Collectors.joining("\n"));
    throw new LeafcastException(
        questions.size() == 1
            ? shown
            : "%d columns cannot be read as they are:\n%s%s"
                .formatted(
                    questions.size(),
                    shown,
                    doubted.size() < 2
                        ? ""
                        : "\nif they are all categories, pass --categorical "
                            + String.join(",", doubted)));
  }

  private Input number(ColumnSurvey survey, int column, boolean isKept) {
    if (!isKept
        && (ID_NAME.matcher(survey.name).matches() || KEY_NAME.matcher(survey.name).matches())) {
      requireDigits(survey, "; if it holds amounts, pass --keep " + survey.name);
    }
    Optional<String> twins = survey.amounts > 0 ? Optional.empty() : survey.spellings.twins();
    twins.ifPresent(
        both ->
            listener.note(
                "Column " + survey.name + " has both " + both + ", so it is taken as a category"));
    if (twins.isPresent() || (survey.amounts == 0 && survey.allWhole && survey.looksLikeCode)) {
      return category(survey, column);
    }
    survey
        .amountForms
        .unreadable()
        .ifPresent(
            cell ->
                doubt(
                    survey,
                    cell
                        + " in column "
                        + survey.name
                        + " is not a number; its comma could be a decimal mark or stand between"
                        + " thousands, so pass --decimal comma or point"));
    if (survey.amountForms.mixesPercentages()) {
      questions.add(
          "column %s has both percentages and bare numbers, so 0.8 could be 0.8%% or 80%%; write them all alike"
              .formatted(survey.name));
    }
    AmountFormat format = survey.amountForms.format();
    survey
        .amountForms
        .secondUnit()
        .ifPresent(
            cell ->
                questions.add(
                    "%s is in another currency than the rows before it, so that column %2$s mixes %3$s; convert the amounts to one currency, write bare numbers with the currency in a column of its own, or pass --ignore %2$s"
                        .formatted(cell, survey.name, UserText.list(format.units()))));
    return new Input(
        new Column.Numeric(survey.name, survey.allBits && survey.amounts == 0, format), column);
  }

  /** A file that has both blanks and NA in a column means two things by them, as with Namibia. */
  private Input category(ColumnSurvey survey, int column) {
    requireDigits(survey, "");
    return new Input(
        new Column.Categorical(survey.name, List.of(), Column.Unseen.KEEP),
        new int[] {column},
        List.of(),
        false,
        infersNa && survey.hasNa && survey.blanks > 0);
  }

  /**
   * A few repeats or blanks do not hide an id, but a column of amounts needs more signs than that.
   */
  private static boolean isId(ColumnSurvey survey, boolean isNumber, boolean isUnnamedFirst) {
    if (!survey.ids.nearlyAllDiffer(survey.rows) || (isNumber && survey.amounts > 0)) {
      return false;
    }
    return 2 * survey.numbers < cells(survey)
        || survey.looksLikeCode
        || isUnnamedFirst
        || isNamedLikeAnId(survey.name)
        || survey.ids.areConsecutive()
        || (survey.ids.allDiffer() && (survey.rising || survey.rows >= ID_ROWS_BEYOND_CHANCE));
  }

  /** Asks about numbers or times that a few words or a unit would turn into a category. */
  private void checkWords(ColumnSurvey survey) {
    long numbers = survey.numbers + survey.amounts;
    long words = survey.words;
    if (survey.times > words + numbers) {
      doubt(
          survey,
          "%s in column %s is not a time, though most of its cells are; if it means missing, pass --missing-words"
              .formatted(words > 0 ? survey.firstWord : "a number", survey.name));
      return;
    }
    if (survey.spellings.areMeasures()) {
      doubt(
          survey,
          "%s in column %s is a number with a unit that is not known; remove the unit"
              .formatted(survey.firstWord, survey.name));
      return;
    }
    if (words == 0
        || numbers == 0
        || (survey.sameLength && survey.length >= SHORTEST_HASH && survey.wordValues.size() > 1)) {
      return;
    }
    String found = survey.firstWord + " in column " + survey.name + " is not a number";
    boolean areCodes =
        survey.amounts == 0
            && survey.wordValues.size() > 1
            && survey.wordValues.stream().allMatch(CODE.asMatchPredicate());
    if (!areCodes
        && (words <= STRAY_SHARE * numbers
            || (words == 1 && numbers > 1)
            || (survey.wordValues.size() <= FEW_WORDS
                && survey.numberValues.size() + survey.amounts > ColumnSurvey.MANY_VALUES))) {
      boolean mayMeanMissing =
          survey.wordValues.stream().noneMatch(word -> word.matches(".*\\d.*"));
      doubt(survey, found + (mayMeanMissing ? "; if it means missing, pass --missing-words" : ""));
    } else if (numbers > words) {
      listener.warning(found + ", though most of its cells are; the column is taken as a category");
    }
  }

  private void requireDigits(ColumnSurvey survey, String otherCure) {
    if (!survey.firstRounded.isEmpty()) {
      questions.add(
          survey.placeOfRounded
              + ": "
              + RoundedNumbers.refusal(survey.firstRounded, survey.name)
              + otherCure);
    }
  }

  private void doubt(ColumnSurvey survey, String question) {
    doubted.add(survey.name);
    questions.add(
        "%s; if %2$s is a category, pass --categorical %2$s".formatted(question, survey.name));
  }

  private static long cells(ColumnSurvey survey) {
    return survey.numbers + survey.amounts + survey.times + survey.placeholders + survey.words;
  }

  private static boolean isNamedLikeATime(ColumnSurvey survey) {
    return BETWEEN_WORDS.splitAsStream(survey.name).anyMatch(TIME_WORD.asMatchPredicate());
  }
}
