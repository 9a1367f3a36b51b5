package io.leafcast.trainer.internal.features;

import io.leafcast.model.internal.Cells;
import io.leafcast.model.internal.Column;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.data.Cursor;
import io.leafcast.trainer.internal.data.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.IntPredicate;

/** Lists each category column's values, the commonest first. */
final class Vocabularies {
  static final int MAX_VALUES = 100_000;

  private Vocabularies() {}

  /** The survey's columns, with the values found in the rows that {@code isTraining} accepts. */
  static List<Column> columns(
      Table table, Survey survey, IntPredicate isTraining, TrainingListener listener) {
    Map<Integer, Map<String, Integer>> counts = new HashMap<>();
    survey.inputs().stream()
        .filter(survey.categorical()::contains)
        .forEach(column -> counts.put(column, new HashMap<>()));
    try (Cursor cursor = table.rows()) {
      for (int row = 0; !counts.isEmpty() && cursor.next(); row++) {
        if (isTraining.test(row)) {
          counts.forEach((column, values) -> count(cursor.cell(column), values));
        }
      }
    }
    var columns = new ArrayList<Column>();
    for (int column : survey.inputs()) {
      String name = table.columns().get(column);
      Map<String, Integer> values = counts.remove(column);
      if (values == null) {
        columns.add(new Column.Numeric(name));
        continue;
      }
      if (values.size() > MAX_VALUES) {
        listener.warning(
            String.format(
                Locale.ROOT,
                "column %s has more than %,d values; the rarest count as unseen",
                name,
                MAX_VALUES));
      }
      columns.add(new Column.Categorical(name, commonest(values, MAX_VALUES), Column.Unseen.KEEP));
    }
    return columns;
  }

  private static void count(String cell, Map<String, Integer> values) {
    if (!Cells.isMissing(cell)) {
      values.merge(Cells.category(cell), 1, Integer::sum);
    }
    // Forgetting the rarest now and then bounds the memory, and keeps every common value.
    if (values.size() > 2 * MAX_VALUES) {
      values.keySet().retainAll(new HashSet<>(commonest(values, MAX_VALUES + 1)));
    }
  }

  private static List<String> commonest(Map<String, Integer> values, int most) {
    return values.entrySet().stream()
        .sorted(
            Map.Entry.<String, Integer>comparingByValue()
                .reversed()
                .thenComparing(Map.Entry.comparingByKey()))
        .limit(most)
        .map(Map.Entry::getKey)
        .toList();
  }
}
