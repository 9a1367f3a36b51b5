package io.leafcast.model.internal.values;

import java.io.Serializable;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * The rules for reading values that hold for all of a model's columns.
 *
 * <p>Before the third edition, letter case and JSON's quotes make another category or key, and
 * leading zeros another key. So a newer model shares no history feature with such a one.
 *
 * @param missingWords the text that is a missing value in any column, besides a blank
 * @param placeholders further text that is missing in a column of numbers or of times
 * @param zone where a time that names no zone is, and whose clock gives the hour of the day
 * @param arrayLengths the arrays that must have a certain count of items, by name
 */
public record ValueRules(
    Edition edition,
    List<String> missingWords,
    List<String> placeholders,
    ZoneId zone,
    Map<String, Integer> arrayLengths)
    implements Serializable {
  /** A stored model keeps the edition that it was made with. The model file stores their order. */
  public enum Edition {
    /**
     * Of model formats 1 to 3: exact names, bare numbers, and the words of {@link Cells#isMissing}.
     * The other parts of the rules are not used.
     */
    FIRST,
    /** Of model formats 4 to 6: amounts, times, tags and a category's other spellings. */
    SECOND,
    /** Since model format 7: durations, letter case, and one rule for categories and keys. */
    THIRD
  }

  public static final ValueRules LEGACY =
      new ValueRules(Edition.FIRST, List.of(), List.of(), ZoneOffset.UTC, Map.of());

  /** The rules of a new model for which nothing is given. */
  public static final ValueRules DEFAULT =
      new ValueRules(
          Edition.THIRD,
          List.of(
              "?", "NA", "N/A", "N/a", "n/a", "#N/A", "\\N", "null", "Null", "NULL", "NaN", "nan"),
          List.of(
              "-",
              "--",
              "\u2013",
              "\u2014",
              ".",
              "None",
              "none",
              "NONE",
              "nil",
              "na",
              "n.a.",
              "<NA>",
              "NaT",
              "missing",
              "undefined",
              "#DIV/0!",
              "#VALUE!",
              "#NUM!",
              "#NULL!",
              "#REF!",
              "#NAME?",
              "#NV",
              "0000-00-00",
              "0000-00-00 00:00:00"),
          ZoneOffset.UTC,
          Map.of());

  public ValueRules {
    missingWords = List.copyOf(missingWords);
    placeholders = List.copyOf(placeholders);
    arrayLengths = Collections.unmodifiableMap(new TreeMap<>(arrayLengths));
  }

  public boolean legacy() {
    return edition == Edition.FIRST;
  }

  public boolean isAtLeast(Edition other) {
    return edition.compareTo(other) >= 0;
  }

  public ValueRules withEdition(Edition other) {
    return new ValueRules(other, missingWords, placeholders, zone, arrayLengths);
  }

  /** Returns a copy in which only these words, and a blank, are missing. */
  public ValueRules withMissingWords(List<String> words) {
    return new ValueRules(
        edition, words.stream().map(String::strip).toList(), List.of(), zone, arrayLengths);
  }

  public ValueRules withZone(ZoneId other) {
    return new ValueRules(edition, missingWords, placeholders, other, arrayLengths);
  }

  public ValueRules withArrayLengths(Map<String, Integer> lengths) {
    return new ValueRules(edition, missingWords, placeholders, zone, lengths);
  }
}
