package io.leafcast.trainer.internal.dataset;

import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.history.internal.files.TiedTimes;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.expression.Operand;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.trainer.internal.derive.DerivedFields;
import io.leafcast.trainer.internal.derive.DerivedTable;
import io.leafcast.trainer.internal.derive.SqlSource;
import io.leafcast.trainer.internal.inference.HistoryChoice;
import io.leafcast.trainer.internal.inference.Input;
import io.leafcast.trainer.internal.inference.KeySurvey;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A table that has been surveyed, and has been given its derived fields and its history. */
public final class PreparedRows {
  final ColumnRoles roles;

  /** The settings, with the history features that derived fields use. */
  final Settings settings;

  private final DerivedFields derived;
  private final ShardedTable given;
  private final TableSurvey ofGiven;
  private final List<Formula> formulas = new ArrayList<>();
  private TrainingInput input;
  private TableSurvey survey;
  private @Nullable HistoryDefinition history;

  /**
   * If {@code findsInputs} is false, as for imported trees, only the label and the time are
   * inferred.
   */
  public PreparedRows(
      TrainingInput rows, boolean findsInputs, Settings asked, ProgressListener listener) {
    input = rows;
    given = rows.data();
    if (!findsInputs) {
      asked.refuse(
          List.of(SqlSource.SETTING), "does not go with --trees, whose features are fixed");
    }
    derived = new DerivedFields(given.schema(), asked);
    settings =
        derived.historyFeatures().isEmpty() || HistorySettings.served(asked).isPresent()
            ? asked
            : asked.withAll(
                HistorySettings.FEATURES,
                Shards.joined(
                    asked.given().getOrDefault(HistorySettings.FEATURES.name(), List.of()),
                    derived.historyFeatures()));
    Table schema = derived.schema();
    var choice = new HistoryChoice(schema, settings, settings.has(SplitSettings.TIME_COLUMN));
    roles = ColumnRoles.of(schema, settings, choice);
    int width = given.schema().columns().size();
    if (IntStream.of(roles.label(), roles.weight(), roles.time(), roles.group(), roles.validation())
        .anyMatch(column -> column >= width)) {
      throw new WrongCallException(
          "a derived field cannot be the label, the weight, the time, the group or the validation"
              + " column; name one of the file's own");
    }
    roles.candidates().clear(width, schema.columns().size());
    ofGiven = TableSurvey.of(given, roles, findsInputs, settings, listener);
    survey = ofGiven;
    add(derived.beforeHistory(this::operand, survey.rules().zone()), true);
    history =
        choice.isWanted()
            ? addHistory(choice, listener)
            : HistorySettings.served(settings).orElse(null);
    survey = history == null ? survey : survey.with(history, input.data().schema());
    add(derived.afterHistory(this::operand, history, survey.rules().zone()), false);
  }

  public ShardedTable table() {
    return input.data();
  }

  public List<Formula> formulas() {
    return formulas;
  }

  public @Nullable HistoryDefinition history() {
    return history;
  }

  /** The columns that a model could learn from, with no categories listed yet. */
  public List<Column> inputs() {
    return survey.inputs().stream().map(Input::column).toList();
  }

  public Label label() {
    return survey.label();
  }

  public ValueRules rules() {
    return survey.rules();
  }

  /** The column to split by, where that holds times. */
  public Column.@Nullable Time time() {
    return survey.time();
  }

  TrainingInput input() {
    return input;
  }

  TableSurvey survey() {
    return survey;
  }

  private HistoryDefinition addHistory(HistoryChoice choice, ProgressListener listener) {
    listener.progress("Computing history", 0);
    HistoryDefinition chosen =
        KeySurvey.withRules(
            choice.definition(
                survey.inputs(), formulas, survey.time(), survey.rules(), survey.label()),
            input.data());
    HistoryDefinition found =
        chosen.withSimultaneous(
            TiedTimes.areCommon(chosen, input.data(), survey.label(), survey.rows(), settings));
    if (found.simultaneous()) {
      listener.note(
          "Ties: rows often share a key and a time, so such events do not see each other in their"
              + " history");
    }
    input = input.with(found, settings, listener::warning);
    return found;
  }

  /** {@code haveRoles} is whether the settings can name them, as to ignore one. */
  private void add(List<Formula> more, boolean haveRoles) {
    ShardedTable test = input.test();
    if (test != null) {
      AbsentColumns.of(settings)
          .require(
              test.schema(),
              Formula.operandsOf(more).stream().map(Operand::name).toList(),
              "--derive reads");
    }
    int column = input.data().schema().columns().size();
    input =
        new TrainingInput(
            DerivedTable.of(input.data(), more, survey.rules()),
            test == null ? null : DerivedTable.of(test, more, survey.rules()),
            input.history());
    for (Formula formula : more) {
      if (!(haveRoles && roles.ignored().get(column))) {
        boolean isCategory = formula.givesText() || (haveRoles && roles.categorical().get(column));
        survey =
            survey.with(
                new Input(
                    isCategory
                        ? new Column.Categorical(formula.name(), List.of(), Column.Unseen.KEEP)
                        : new Column.Numeric(formula.name()),
                    column));
      }
      column++;
    }
    formulas.addAll(more);
  }

  /** A column is read as the model reads it. One that the model leaves out is surveyed now. */
  private Operand operand(int column) {
    String name = given.schema().columns().get(column);
    if (column == roles.label()
        || settings.all(HistorySettings.LABEL_TIME).stream().anyMatch(name::equalsIgnoreCase)) {
      throw new IllegalArgumentException(
          "is not known yet when an event is scored; for earlier labels, use a history feature such"
              + " as \"positives by card over 7d\"");
    }
    Input found =
        ofGiven.inputs().stream()
            .filter(each -> each.column().name().equals(name))
            .findAny()
            .or(() -> TableSurvey.ofOne(given, roles, column, settings))
            .orElseThrow(
                () -> new IllegalArgumentException("has no values in " + given.schema().name()));
    if (found.column() instanceof Column.Tags) {
      throw new IllegalArgumentException(
          "is a set of tags; to read it as text, pass --categorical " + name);
    }
    return found.column() instanceof Column.Numeric numbers
        ? Operand.number(name, HistoryChoice.settled(numbers.format()))
        : found.column() instanceof Column.Time time
            ? Operand.time(name, time.format())
            : Operand.text(name, found.keepsNa());
  }
}
