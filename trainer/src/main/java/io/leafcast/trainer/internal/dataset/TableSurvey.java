package io.leafcast.trainer.internal.dataset;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.data.internal.labels.LabelSurvey;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.ValueSettings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.FileConventions;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.trainer.internal.inference.ColumnInference;
import io.leafcast.trainer.internal.inference.ColumnSurvey;
import io.leafcast.trainer.internal.inference.Input;
import io.leafcast.trainer.internal.inference.RowTimes;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a first pass over a table found: its label, and the columns worth learning from.
 *
 * @param rows the count of rows, with a label or not
 * @param leftOut the columns that only {@code --keep} would keep, each with the reason
 * @param time the column to split by, where that holds times and not just numbers
 */
record TableSurvey(
    long rows,
    long labelled,
    Label label,
    Strata strata,
    List<Input> inputs,
    Map<String, String> leftOut,
    ValueRules rules,
    Column.@Nullable Time time)
    implements Serializable {
  private static final int FEWEST_ROWS = 10;

  /** The surveys of one slice. A sparse table holds only numbers, and its columns need none. */
  private record Pass(
      long rows, LabelSurvey labels, Strata.Survey units, Map<Integer, ColumnSurvey> columns)
      implements Serializable {
    static Pass over(
        ShardedTable.Slice slice,
        ColumnRoles roles,
        Map<Integer, TimeFormat> watched,
        BitSet text,
        ValueRules rules) {
      Table table = slice.table();
      int label = roles.label();
      var units = new Strata.Survey();
      SplitUnits groups = SplitUnits.byGroup(roles);
      var labels = new LabelSurvey(table.columns().get(label));
      var columns = new HashMap<Integer, ColumnSurvey>();
      watched.forEach(
          (column, format) ->
              columns.put(column, new ColumnSurvey(table.columns().get(column), rules, format)));
      int[] places = columns.keySet().stream().mapToInt(column -> column).toArray();
      ColumnSurvey[] surveys = columns.values().toArray(ColumnSurvey[]::new);
      var conventions =
          new FileConventions(
              table, IntStream.of(places).filter(column -> !text.get(column)).toArray());
      long rows =
          slice.forEach(
              (row, index) -> {
                labels.add(row.cell(label), row);
                boolean isLeftOut = Cells.isMissing(row.cell(label));
                if (!isLeftOut && roles.time() == ColumnNames.ABSENT) {
                  units.add(row.cell(label), groups.of(row, index));
                }
                for (int i = 0; i < places.length && !isLeftOut; i++) {
                  surveys[i].add(row, places[i], conventions);
                }
              });
      return new Pass(rows, labels, units, columns);
    }

    Pass merge(Pass later) {
      labels.merge(later.labels);
      units.merge(later.units);
      columns.forEach((column, survey) -> survey.merge(requireNonNull(later.columns.get(column))));
      return new Pass(rows + later.rows, labels, units, columns);
    }
  }

  /**
   * Reads the table once. If {@code findsInputs} is false, it looks only at the label and the time.
   */
  static TableSurvey of(
      ShardedTable data,
      ColumnRoles roles,
      boolean findsInputs,
      Settings settings,
      ProgressListener listener) {
    Table table = data.schema();
    List<String> names = table.columns();
    ValueRules rules = ValueSettings.rules(settings);
    var choice = new InputChoice(table, roles, findsInputs, settings);
    Map<Integer, TimeFormat> watched = choice.watched();
    var text = (BitSet) roles.categorical().clone();
    text.or(roles.tags());
    Pass pass =
        data.slices().reduce(slice -> Pass.over(slice, roles, watched, text, rules), Pass::merge);
    long labelled = pass.rows - pass.labels.missing();
    if (labelled < FEWEST_ROWS) {
      throw new LeafcastException(
          "training needs at least %d rows, and %s has %d%s"
              .formatted(
                  FEWEST_ROWS,
                  table.name(),
                  labelled,
                  labelled < pass.rows ? " with a label" : ""));
    }
    listener.note(
        String.format(
            Locale.ROOT, "Read %,d rows from %s, %s", pass.rows, table.name(), table.format()));
    LabelSurvey.leftOut(pass.labels.missing(), names.get(roles.label()))
        .ifPresent(listener::warning);
    Label label =
        pass.labels.label(
            settings.find(ColumnSettings.POSITIVE).orElse(null),
            roles.weight() == ColumnNames.ABSENT ? null : names.get(roles.weight()),
            listener);
    InputChoice.Chosen chosen = choice.choose(pass.columns, listener);
    ColumnSurvey ofTime = pass.columns.get(roles.time());
    if (chosen.time() == null && ofTime != null && !ColumnInference.isAlwaysANumber(ofTime)) {
      RowTimes.requireReadable(
          data, roles.time(), roles.label(), choice.formatOf(roles.time()), rules.zone());
    }
    if (findsInputs && chosen.inputs().isEmpty()) {
      throw new LeafcastException(
          table.name()
              + " has no column left to learn from"
              + (chosen.leftOut().isEmpty()
                  ? ""
                  : "; to use one that is left out, pass --keep "
                      + chosen.leftOut().keySet().iterator().next()));
    }
    return new TableSurvey(
        pass.rows,
        labelled,
        label,
        pass.units.strata(label, settings.get(SplitSettings.SEED)),
        chosen.inputs(),
        chosen.leftOut(),
        rules.withArrayLengths(chosen.arrayLengths()),
        chosen.time());
  }

  /**
   * Infers how one column is written, even if it is an id or is ignored. It is empty if it has no
   * values.
   */
  static Optional<Input> ofOne(
      ShardedTable data, ColumnRoles roles, int column, Settings settings) {
    var choice = new InputChoice(data.schema(), roles, false, settings);
    Map<Integer, TimeFormat> watched = Map.of(column, choice.formatOf(column));
    ValueRules rules = ValueSettings.rules(settings);
    Pass pass =
        data.slices()
            .reduce(
                slice -> Pass.over(slice, roles, watched, roles.categorical(), rules), Pass::merge);
    return choice.asOperand(requireNonNull(pass.columns.get(column)), column);
  }

  TableSurvey with(Input more) {
    return new TableSurvey(
        rows,
        labelled,
        label,
        strata,
        Stream.concat(inputs.stream(), Stream.of(more)).toList(),
        leftOut,
        rules,
        time);
  }

  /** Returns the survey of the table once it has a column for each history feature. */
  TableSurvey with(HistoryDefinition history, Table table) {
    var all = new ArrayList<>(inputs);
    all.removeIf(input -> history.names().contains(input.column().name()));
    for (int i = 0; i < history.features().size(); i++) {
      HistoryFeature feature = history.features().get(i);
      all.add(
          new Input(
              history.givesText(feature)
                  ? new Column.Categorical(feature.name(), List.of(), Column.Unseen.KEEP)
                  : new Column.Numeric(feature.name()),
              new int[] {table.columns().indexOf(feature.name())},
              List.of(),
              false,
              history.givesText(feature) && history.keepsNa().contains(feature.column())));
    }
    return new TableSurvey(rows, labelled, label, strata, all, leftOut, rules, time);
  }
}
