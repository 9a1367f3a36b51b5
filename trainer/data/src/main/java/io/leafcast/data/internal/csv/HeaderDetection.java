package io.leafcast.data.internal.csv;

import io.leafcast.model.internal.values.Cells;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The title lines and the header of delimited text, as inferred from its first records.
 *
 * @param titles how many records come before the header, or before the rows where there is none
 * @param names the header's cells, or null
 * @param width the count of columns
 */
record HeaderDetection(int titles, @Nullable List<String> names, int width) {
  private static final int LONGEST_TITLE = 20;
  private static final double MOSTLY = 0.9;

  /** One column's evidence on whether the first record is a header. */
  private enum Vote {
    WORD_OVER_NUMBERS,
    WORD_OVER_OTHER_WORDS,
    NUMBER,
    REPEATED_BELOW,
    NONE
  }

  static HeaderDetection of(
      List<List<String>> sample, Optional<Boolean> given, Collection<String> expected) {
    int width = commonestWidth(sample);
    Set<String> known =
        expected.stream()
            .filter(HeaderDetection::isWord)
            .map(name -> name.toLowerCase(Locale.ROOT))
            .collect(Collectors.toSet());
    int titles = 0;
    while (titles < Math.min(LONGEST_TITLE, sample.size() - 1)
        && isTitle(sample, titles, width, known)) {
      titles++;
    }
    List<String> first = sample.get(titles);
    List<List<String>> body =
        sample.stream().skip(titles + 1L).filter(record -> !record.equals(first)).toList();
    if (!given.orElseGet(() -> names(first, known) || isHeader(first, body))) {
      return new HeaderDetection(titles, null, width);
    }
    var names = new ArrayList<>(first);
    // Spreadsheets save unused columns as separators at the end of each line.
    while (names.get(names.size() - 1).isEmpty()) {
      names.remove(names.size() - 1);
    }
    return new HeaderDetection(titles, names, names.size());
  }

  /** Returns the most common number of cells in a record. A tie goes to the larger. */
  static int commonestWidth(List<List<String>> sample) {
    return sample.stream()
        .collect(Collectors.groupingBy(List::size, Collectors.counting()))
        .entrySet()
        .stream()
        .max(Map.Entry.<Integer, Long>comparingByValue().thenComparing(Map.Entry.comparingByKey()))
        .map(Map.Entry::getKey)
        .orElse(0);
  }

  /** A title is one cell of text, or a few cells above a record that is plainly the header. */
  private static boolean isTitle(
      List<List<String>> sample, int index, int width, Set<String> known) {
    List<String> record = sample.get(index);
    long filled = filled(record);
    if (width < 2 || !isWord(record.get(0).isEmpty() ? String.join("", record) : record.get(0))) {
      return false;
    }
    if (filled == 1 && record.size() < width) {
      return true;
    }
    for (int next = index + 1; next < Math.min(LONGEST_TITLE, sample.size()); next++) {
      List<String> below = sample.get(next);
      if (filled(below) > filled
          && below.size() >= width
          && below.stream().allMatch(cell -> cell.isEmpty() || isWord(cell))
          && (names(below, known) || isHeader(below, sample.subList(next + 1, sample.size())))) {
        return !names(record, known) || record.size() != width;
      }
    }
    return false;
  }

  private static boolean names(List<String> record, Set<String> known) {
    return record.stream()
        .anyMatch(cell -> !cell.matches("c\\d+") && known.contains(cell.toLowerCase(Locale.ROOT)));
  }

  private static boolean isHeader(List<String> first, List<List<String>> body) {
    List<Vote> votes =
        IntStream.range(0, first.size())
            .mapToObj(column -> vote(first.get(column), column, body))
            .toList();
    int repeated = Collections.frequency(votes, Vote.REPEATED_BELOW);
    int overNumbers = Collections.frequency(votes, Vote.WORD_OVER_NUMBERS);
    if (overNumbers > 0) {
      return overNumbers >= repeated;
    }
    int numbers = countsUp(first) ? 0 : Collections.frequency(votes, Vote.NUMBER);
    return repeated + numbers <= Collections.frequency(votes, Vote.WORD_OVER_OTHER_WORDS) / 2;
  }

  private static Vote vote(String cell, int column, List<List<String>> body) {
    if (Cells.isMissing(cell)) {
      return Vote.NONE;
    }
    if (!isWord(cell)) {
      return Vote.NUMBER;
    }
    List<String> below =
        body.stream()
            .filter(record -> column < record.size())
            .map(record -> record.get(column))
            .filter(each -> !Cells.isMissing(each))
            .toList();
    if (below.isEmpty()) {
      return Vote.NONE;
    }
    if (below.contains(cell)) {
      return Vote.REPEATED_BELOW;
    }
    // Among hex ids of one length, many look like numbers.
    if (cell.matches("\\p{XDigit}{6,}")
        && below.stream().allMatch(each -> each.length() == cell.length())) {
      return Vote.NONE;
    }
    if (below.stream().filter(each -> !isWord(each)).count() >= MOSTLY * below.size()) {
      return Vote.WORD_OVER_NUMBERS;
    }
    return Set.copyOf(below).size() <= below.size() / 4 ? Vote.WORD_OVER_OTHER_WORDS : Vote.NONE;
  }

  /**
   * Whether the record's numbers are consecutive, such as years, or the 0,1,2,3 that pandas writes
   * for unnamed columns.
   */
  private static boolean countsUp(List<String> record) {
    double[] numbers =
        record.stream()
            .mapToDouble(Cells::number)
            .filter(number -> !Double.isNaN(number))
            .toArray();
    return numbers.length >= 4
        && IntStream.range(0, numbers.length).allMatch(i -> numbers[i] == numbers[0] + i);
  }

  private static long filled(List<String> record) {
    return record.stream().filter(cell -> !cell.isEmpty()).count();
  }

  private static boolean isWord(String cell) {
    return !Cells.isMissing(cell)
        && Double.isNaN(Cells.number(cell))
        && !cell.matches("[-+]?[\\d.,]+");
  }
}
