package io.leafcast.trainer.internal.features;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.model.internal.Label;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.data.ColumnNames;
import io.leafcast.trainer.internal.data.Cursor;
import io.leafcast.trainer.internal.data.Table;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;

/**
 * What a first pass over a table found: its label, and the columns worth learning from.
 *
 * @param inputs indices of the table's columns
 * @param categorical which of the table's columns are categories
 */
record Survey(int rows, Label label, List<Integer> inputs, Set<Integer> categorical) {
  private static final int FEWEST_ROWS = 10;

  static Survey of(Table table, ColumnChoices choices, TrainingListener listener) {
    List<String> names = table.columns();
    var lookup = new ColumnNames(table);
    int labelColumn = lookup.require(choices.label(), "--label");
    Map<Integer, String> named = new HashMap<>(Map.of(labelColumn, "--label"));
    Set<Integer> ignored = resolve(table, choices.ignore(), "--ignore", named);
    Set<Integer> kept = resolve(table, choices.keep(), "--keep", named);
    Set<Integer> categorical = resolve(table, choices.categorical(), "--categorical", named);

    var labels = new LabelSurvey(names.get(labelColumn));
    Map<Integer, ColumnSurvey> surveys = new LinkedHashMap<>();
    for (int column = 0; column < names.size(); column++) {
      if (column != labelColumn && !ignored.contains(column)) {
        surveys.put(column, new ColumnSurvey(names.get(column)));
      }
    }
    int rows = 0;
    try (Cursor cursor = table.rows()) {
      for (; cursor.next(); rows++) {
        labels.add(cursor.cell(labelColumn), cursor);
        surveys.forEach((column, survey) -> survey.add(cursor.cell(column), cursor));
      }
    }
    if (rows < FEWEST_ROWS) {
      throw new LeafcastException(
          "training needs at least " + FEWEST_ROWS + " rows, and " + table.name() + " has " + rows);
    }
    listener.note(
        String.format(
            Locale.ROOT, "Read %,d rows from %s, %s", rows, table.name(), table.format()));
    Label label = labels.label(choices.positive(), listener);

    var inputs = new ArrayList<Integer>();
    surveys.forEach(
        (column, survey) -> {
          boolean told = categorical.contains(column);
          if (isInput(names.get(column), survey, told, kept.contains(column), listener)) {
            inputs.add(column);
            if (survey.isCategorical()) {
              categorical.add(column);
            }
          }
        });
    if (inputs.isEmpty()) {
      throw new LeafcastException(table.name() + " has no column left to learn from");
    }
    return new Survey(rows, label, inputs, categorical);
  }

  private static boolean isInput(
      String name,
      ColumnSurvey survey,
      boolean toldCategorical,
      boolean toldToKeep,
      TrainingListener listener) {
    if (survey.isEmpty()) {
      listener.warning("column " + name + " has no values and is left out");
      return false;
    }
    if (toldCategorical) {
      return true;
    }
    survey.checkWords(listener);
    if (survey.isId() && !toldToKeep) {
      listener.warning(
          String.format(
              "column %s never repeats a value, like an id, and is left out; --keep %s keeps it",
              name, name));
      return false;
    }
    return true;
  }

  /** Finds an option's columns. {@code named} holds those that no other option may name. */
  private static Set<Integer> resolve(
      Table table, List<String> names, String option, Map<Integer, String> named) {
    var lookup = new ColumnNames(table);
    var columns = new HashSet<Integer>();
    for (String name : names) {
      int column = lookup.require(name, option);
      if (named.containsKey(column)) {
        throw new WrongCallException(
            named.get(column) + " and " + option + " both name " + name + "; leave one out");
      }
      columns.add(column);
    }
    if (option.equals("--ignore")) {
      columns.forEach(column -> named.put(column, option));
    }
    return columns;
  }
}
