package io.leafcast.trainer.internal.dataset;

import static java.util.Objects.requireNonNull;

import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.ValueSettings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.trainer.internal.inference.ArrayColumns;
import io.leafcast.trainer.internal.inference.ColumnInference;
import io.leafcast.trainer.internal.inference.ColumnSurvey;
import io.leafcast.trainer.internal.inference.Input;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Chooses the model's fields among a table's columns, from their roles and their surveys. */
final class InputChoice {
  private static final Pattern PARTITION_BY_TIME =
      Pattern.compile("(?i)ds|dt|pt|(.*_)?(date|time|year|month|day|hour)");

  /**
   * The fields in the table's order, why other columns are left out, and the time to split by,
   * where that is a real one.
   */
  record Chosen(
      List<Input> inputs,
      Map<String, String> leftOut,
      Map<String, Integer> arrayLengths,
      Column.@Nullable Time time) {}

  private final Table table;
  private final ColumnRoles roles;
  private final BitSet candidates;
  private final Settings settings;
  private final boolean findsInputs;
  private final Map<Integer, TimeFormat> ownFormats = new HashMap<>();

  InputChoice(Table table, ColumnRoles roles, boolean findsInputs, Settings settings) {
    this.table = table;
    this.roles = roles;
    this.settings = settings;
    this.findsInputs = findsInputs;
    candidates = findsInputs ? (BitSet) roles.candidates().clone() : new BitSet();
    var names = new ColumnNames(table);
    for (ValueSettings.ColumnFormat given : settings.all(ValueSettings.TIME_FORMAT)) {
      if (given.column() != null) {
        ownFormats.put(
            names.require(given.column(), ValueSettings.TIME_FORMAT.flag()), given.format());
      }
    }
  }

  /** The columns to survey, each with the format that the user gives its times. */
  Map<Integer, TimeFormat> watched() {

    var watched = new HashMap<Integer, TimeFormat>();
    IntStream.concat(
            candidates.stream()
                .filter(column -> table.shape() != Table.Shape.SPARSE || isPartitionKey(column)),
            IntStream.of(roles.time()))
        .filter(column -> column != ColumnNames.ABSENT)
        .forEach(column -> watched.put(column, formatOf(column)));
    return watched;
  }

  TimeFormat formatOf(int column) {
    return ownFormats.getOrDefault(
        column, ValueSettings.generalFormat(settings).orElse(TimeFormat.INFERRED));
  }

  /**
   * How a derived field reads a column that is no input. Long numbers of an id are text, which
   * keeps their digits.
   */
  Optional<Input> asOperand(ColumnSurvey survey, int column) {
    var inference =
        new ColumnInference(
            List.of(survey),
            !settings.has(ValueSettings.MISSING_WORDS),
            true,
            ProgressListener.SILENT);
    ColumnInference.Wishes own = wishes(column);
    Optional<Input> found =
        inference.input(
            survey,
            column,
            new ColumnInference.Wishes(own.isCategory(), false, false, own.isTime()));
    boolean isText =
        found.isEmpty() ? !inference.ids().isEmpty() : found.get().column() instanceof Column.Tags;
    inference.requireAnswers();
    return isText
        ? Optional.of(
            new Input(
                new Column.Categorical(table.columns().get(column), List.of(), Column.Unseen.KEEP),
                column))
        : found;
  }

  Chosen choose(Map<Integer, ColumnSurvey> surveys, ProgressListener listener) {
    var inference =
        new ColumnInference(
            surveys.values(),
            !settings.has(ValueSettings.MISSING_WORDS),
            table.shape() != Table.Shape.NO_HEADER,
            listener);
    var inputs = new TreeMap<Integer, Input>();
    var lengths = new HashMap<String, Integer>();
    ArrayColumns.of(table)
        .forEach((array, items) -> takeArray(array, items, surveys, inputs, lengths));
    ColumnSurvey ofTime = surveys.get(roles.time());
    Input time = null;
    if (ofTime != null && ColumnInference.isTime(ofTime, wishes(roles.time()))) {
      time = inference.time(ofTime, roles.time(), roles.kept().get(roles.time()));
      if (findsInputs
          && !roles.ignored().get(roles.time())
          && !roles.categorical().get(roles.time())
          && table.shape() != Table.Shape.SPARSE) {
        inputs.put(roles.time(), time);
        candidates.clear(roles.time());
      }
    }
    for (int column : candidates.stream().toArray()) {
      String name = table.columns().get(column);
      ColumnSurvey survey = surveys.get(column);
      ColumnInference.Wishes wishes = wishes(column);
      if (survey == null) {
        inputs.put(
            column,
            new Input(
                wishes.isCategory()
                    ? new Column.Categorical(name, List.of(), Column.Unseen.KEEP)
                    : new Column.Numeric(name),
                column));
      } else if (!wishes.isKept()
          && !wishes.isCategory()
          && isPartitionKey(column)
          && PARTITION_BY_TIME.matcher(name).matches()) {
        listener.warning(
            "column %1$s dates a partition, and is left out; --keep %1$s keeps it".formatted(name));
      } else if (ownFormats.containsKey(column) && !ColumnInference.isTime(survey, wishes)) {
        throw new WrongCallException(
            "--time-format: not every cell of " + name + " is a time in that format");
      } else {
        inference.input(survey, column, wishes).ifPresent(input -> inputs.put(column, input));
      }
    }
    inference.requireAnswers();
    var leftOut = new TreeMap<String, String>();
    inference.ids().forEach(name -> leftOut.put(name, "hardly ever repeats a value, like an id"));
    return new Chosen(
        withoutIdleTimes(inputs.values(), leftOut),
        leftOut,
        lengths,
        time == null ? null : (Column.Time) time.column());
  }

  /**
   * An array of words is one set of tags. An array of numbers that never varies in length may not.
   */
  private void takeArray(
      String array,
      int[] items,
      Map<Integer, ColumnSurvey> surveys,
      Map<Integer, Input> inputs,
      Map<String, Integer> lengths) {
    if (!IntStream.of(items).allMatch(candidates::get) || table.columns().contains(array)) {
      return;
    }
    List<ColumnSurvey> all =
        IntStream.of(items).mapToObj(item -> requireNonNull(surveys.get(item))).toList();
    if (roles.tags().get(items[0])
        || (ColumnInference.holdsWords(all.get(0))
            && IntStream.of(items).noneMatch(roles.categorical()::get))) {
      IntStream.of(items).forEach(candidates::clear);
      inputs.put(items[0], new Input(new Column.Tags(array, '|'), items));
    } else if (items.length > 1 && all.stream().allMatch(ColumnInference::isAlwaysANumber)) {
      lengths.put(array, items.length);
    }
  }

  private List<Input> withoutIdleTimes(Collection<Input> inputs, Map<String, String> leftOut) {
    boolean hasIntervals = inputs.stream().filter(Input::isDate).count() > 1;
    var kept = new ArrayList<Input>();
    for (Input input : inputs) {
      if (!(input.column() instanceof Column.Time time)
          || time.isFeature()
          || !input.parts().isEmpty()
          || (hasIntervals && input.isDate())) {
        kept.add(input);
      } else if (input.cells()[0] != roles.time()) {
        leftOut.put(time.name(), "spans too short a time to learn from");
      }
    }
    return kept;
  }

  private ColumnInference.Wishes wishes(int column) {
    return new ColumnInference.Wishes(
        roles.categorical().get(column),
        roles.tags().get(column),
        roles.kept().get(column),
        column == roles.time() || ownFormats.containsKey(column));
  }

  private boolean isPartitionKey(int column) {
    return table.partitionKeys().contains(table.columns().get(column));
  }
}
