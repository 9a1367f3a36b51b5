package io.leafcast.trainer.internal.inference;

import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.TagList;
import java.io.Serializable;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** A column's first distinct cells, and what they show that counts cannot. */
final class Spellings implements Serializable {
  private static final int KEPT = 500;
  private static final int LONGEST = 2000;
  private static final int MOST_VERSIONS = 50;
  private static final List<Character> SEPARATORS = List.of('|', ';', ',');

  /** One number amid text, whose commas separate no tags. */
  private static final Pattern ONE_NUMBER =
      Pattern.compile("[^\\d,]*\\d[\\d.]*(,\\d+|(,\\d{3})+)(\\.\\d+)?[^\\d,]*");

  private static final Pattern MEASURE = Pattern.compile("-?\\d[\\d.,]* \\p{L}[\\p{L}/²³]{0,4}");

  private final Set<String> cells = new LinkedHashSet<>();

  void add(String cell) {
    if (!isFull() && cell.length() <= LONGEST) {
      cells.add(cell);
    }
  }

  void merge(Spellings later) {
    later.cells.forEach(this::add);
  }

  boolean isFull() {
    return cells.size() >= KEPT;
  }

  /**
   * Two of a few fractions that differ only in their last zeros, as the versions 1.1 and 1.10 do.
   */
  Optional<String> twins() {
    var byValue = new HashMap<String, String>();
    for (String cell : cells.size() > MOST_VERSIONS ? Set.<String>of() : cells) {
      String plain = Cells.category(cell.replace(',', '.'));
      String other = plain.contains(".") ? byValue.put(plain, cell) : null;
      if (other != null && other.contains(",") == cell.contains(",")) {
        return Optional.of(other + " and " + cell);
      }
    }
    return Optional.empty();
  }

  /**
   * The separator of tags, if the cells are sets of them: their counts of words differ, and the
   * words come again in other company.
   */
  Optional<Character> tagSeparator() {
    for (char separator : SEPARATORS) {
      List<List<String>> sets = cells.stream().map(cell -> TagList.split(cell, separator)).toList();
      long several =
          cells.stream()
              .filter(
                  cell ->
                      TagList.isBracketed(cell)
                          || separator != ','
                          || !ONE_NUMBER.matcher(cell).matches())
              .filter(cell -> TagList.split(cell, separator).size() > 1)
              .count();
      boolean isVector =
          sets.stream().flatMap(List::stream).allMatch(word -> Double.isFinite(Cells.number(word)))
              && cells.stream().anyMatch(cell -> cell.contains("."));
      long words = sets.stream().mapToLong(List::size).sum();
      long distinct = sets.stream().flatMap(List::stream).distinct().count();
      boolean isList = cells.stream().allMatch(TagList::isBracketed);
      if (several >= Math.max(separator == '|' ? 3 : 10, sets.size() / 5)
          && (isList || sets.stream().map(List::size).distinct().count() > 1)
          && !isVector
          && 2 * distinct <= words
          && cells.stream().noneMatch(cell -> cell.startsWith("{") && cell.contains(":"))) {
        return Optional.of(separator);
      }
    }
    return Optional.empty();
  }

  /** Whether the cells are many numbers with a unit, such as 95,000 km. */
  boolean areMeasures() {
    return cells.size() > MOST_VERSIONS && cells.stream().allMatch(MEASURE.asMatchPredicate());
  }

  /** The separator of a column that the user calls tags: the first of those known that it has. */
  char likeliestSeparator() {
    return Stream.concat(SEPARATORS.stream(), Stream.of(' '))
        .filter(
            each ->
                cells.stream()
                    .anyMatch(cell -> !TagList.isBracketed(cell) && cell.indexOf(each) >= 0))
        .findFirst()
        .orElse('|');
  }
}
