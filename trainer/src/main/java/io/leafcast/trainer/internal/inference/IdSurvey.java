package io.leafcast.trainer.internal.inference;

import io.leafcast.model.internal.values.Cells;
import java.io.Serializable;
import java.util.HashSet;
import java.util.Set;
import java.util.stream.LongStream;

/** Looks for a column of text or whole numbers in which hardly any two rows share a value. */
final class IdSurvey implements Serializable {
  /** What holds for this many rows is assumed to hold for all. */
  private static final int ROWS_CHECKED = 50_000;

  /** The share of repeats and blanks that an id may have, as when some rows were exported twice. */
  private static final double MOST_REPEATS = 0.02;

  /** In fewer rows, small whole numbers may fill their range by chance. */
  private static final int FEWEST_CONSECUTIVE = 30;

  private Set<String> values = new HashSet<>();
  private long repeats;
  private boolean isRuledOut;

  void add(String cell) {
    if (isOpen() && !values.add(cell)) {
      addBlank();
    }
  }

  void addBlank() {
    if (isOpen() && ++repeats > MOST_REPEATS * ROWS_CHECKED) {
      ruleOut();
    }
  }

  void merge(IdSurvey later) {
    if (isOpen() && later.isRuledOut) {
      ruleOut();
    }
    if (isOpen()) {
      LongStream.range(0, later.repeats).forEach(repeat -> addBlank());
      later.values.forEach(this::add);
    }
  }

  void ruleOut() {
    isRuledOut = true;
    values = Set.of();
  }

  boolean isRuledOut() {
    return isRuledOut;
  }

  boolean allDiffer() {
    return !isRuledOut && repeats == 0;
  }

  /** The share of repeats grows with the rows, so the first rows of many may have fewer. */
  boolean nearlyAllDiffer(long rows) {
    return !isRuledOut && repeats <= MOST_REPEATS * values.size() * values.size() / rows;
  }

  /** Whether the values are numbers that fill most of their range, as row numbers do. */
  boolean areConsecutive() {
    var numbers = values.stream().mapToDouble(Cells::number).summaryStatistics();
    return values.size() >= FEWEST_CONSECUTIVE
        && numbers.getMax() - numbers.getMin() < 2.0 * values.size();
  }

  private boolean isOpen() {
    return !isRuledOut && values.size() < ROWS_CHECKED;
  }
}
