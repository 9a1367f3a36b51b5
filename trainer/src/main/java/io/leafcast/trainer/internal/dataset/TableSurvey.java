package io.leafcast.trainer.internal.dataset;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.data.internal.labels.LabelSurvey;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.trainer.internal.shards.ShardedTable;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * What a first pass over a table found: its label, and the columns worth learning from.
 *
 * @param inputs which of the table's columns the model reads
 * @param categorical which of them are categories
 */
record TableSurvey(long rows, Label label, BitSet inputs, BitSet categorical)
    implements Serializable {
  private static final int FEWEST_ROWS = 10;
  private static final Pattern PARTITION_BY_TIME =
      Pattern.compile("(?i)ds|dt|pt|(.*_)?(date|time|year|month|day|hour)");

  /** The surveys of one slice. A sparse table holds only numbers, and its columns need none. */
  private record Pass(long rows, LabelSurvey labels, Map<Integer, ColumnSurvey> columns)
      implements Serializable {
    static Pass over(Table table, int label, int[] watched) {
      var labels = new LabelSurvey(table.columns().get(label));
      var columns = new HashMap<Integer, ColumnSurvey>();
      ColumnSurvey[] surveys =
          Arrays.stream(watched)
              .mapToObj(
                  column ->
                      columns.computeIfAbsent(
                          column, key -> new ColumnSurvey(table.columns().get(key))))
              .toArray(ColumnSurvey[]::new);
      long rows = 0;
      try (Cursor cursor = table.rows()) {
        for (; cursor.next(); rows++) {
          labels.add(cursor.cell(label), cursor);
          for (int i = 0; i < watched.length; i++) {
            surveys[i].add(cursor, watched[i]);
          }
        }
      }
      return new Pass(rows, labels, columns);
    }

    Pass merge(Pass later) {
      labels.merge(later.labels);
      columns.forEach((column, survey) -> survey.merge(requireNonNull(later.columns.get(column))));
      return new Pass(rows + later.rows, labels, columns);
    }
  }

  /** Reads the table once. If {@code findsInputs} is false, it looks only at the label. */
  static TableSurvey of(
      ShardedTable data,
      ColumnRoles roles,
      boolean findsInputs,
      Settings settings,
      ProgressListener listener) {
    Table table = data.schema();
    List<String> names = table.columns();
    int[] candidates = findsInputs ? roles.candidates().stream().toArray() : new int[0];
    int[] watched =
        Arrays.stream(candidates)
            .filter(
                column ->
                    table.shape() != Table.Shape.SPARSE
                        || table.partitionKeys().contains(names.get(column)))
            .toArray();
    Pass pass =
        data.slices()
            .reduce(slice -> Pass.over(slice.table(), roles.label(), watched), Pass::merge);
    if (pass.rows < FEWEST_ROWS) {
      throw new LeafcastException(
          "training needs at least "
              + FEWEST_ROWS
              + " rows, and "
              + table.name()
              + " has "
              + pass.rows);
    }
    listener.note(
        String.format(
            Locale.ROOT, "Read %,d rows from %s, %s", pass.rows, table.name(), table.format()));
    Label label =
        pass.labels.label(
            settings.find(ColumnSettings.POSITIVE).orElse(null),
            roles.weight() == ColumnNames.ABSENT ? null : names.get(roles.weight()),
            listener);

    var inputs = new BitSet();
    var categorical = (BitSet) roles.categorical().clone();
    for (int column : candidates) {
      String name = names.get(column);
      ColumnSurvey survey = pass.columns.get(column);
      boolean wanted = roles.kept().get(column) || categorical.get(column);
      if (survey == null) {
        inputs.set(column);
      } else if (survey.isEmpty()) {
        listener.warning("column " + name + " has no values and is left out");
      } else if (!wanted
          && table.partitionKeys().contains(name)
          && PARTITION_BY_TIME.matcher(name).matches()) {
        listener.warning(
            String.format(
                "column %s dates a partition, and is left out; --keep %s keeps it", name, name));
      } else {
        if (!categorical.get(column)) {
          survey.checkWords(listener);
        }
        inputs.set(column, wanted || !survey.isId());
        categorical.set(column, categorical.get(column) || survey.isCategorical());
        if (!inputs.get(column)) {
          listener.warning(
              String.format(
                  "column %s never repeats a value, like an id, and is left out; --keep %s keeps"
                      + " it",
                  name, name));
        }
      }
    }
    if (findsInputs && inputs.isEmpty()) {
      throw new LeafcastException(table.name() + " has no column left to learn from");
    }
    return new TableSurvey(pass.rows, label, inputs, categorical);
  }
}
