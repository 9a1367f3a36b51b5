package io.leafcast.history.internal.files;

import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.binding.RepeatedHour;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.labels.Labels;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.batch.KeyedRow;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.model.Model;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.history.HistoryDefinition;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives tables their history features, wherever their slices are. A subclass says how earlier rows
 * are opened, and where the rows are sorted. An instance serves one call.
 */
public abstract class FileHistory {
  /**
   * What a pipeline's settings would say of the rows.
   *
   * @param idField the column with event ids; rows with none are all distinct
   * @param assumesNegative whether a row counts as negative until its label is known
   */
  public record Rules(@Nullable String idField, boolean assumesNegative) implements Serializable {

    /** The settings stand before the parameters that a model was trained with. */
    static Rules of(HistoryDefinition history, Settings settings, Map<String, String> trainedWith) {
      var all = new HashMap<>(trainedWith);
      settings.find(HistorySettings.UNLABELLED).ifPresent(rule -> all.put("unlabelled", rule));
      return new Rules(
          ObservationReader.idField(
              history, settings.find(HistorySettings.ID_FIELD).orElse(all.get("idField"))),
          ObservationReader.assumesNegative(history, all));
    }
  }

  /** How one table's rows are read. {@code table} is its number, as in {@link KeyedRow}. */
  public record Reading(
      HistoryDefinition history,
      Rules rules,
      int table,
      @Nullable SharedColumns shared,
      HistorySurvey.@Nullable Scope scope)
      implements Serializable {
    public KeyedRows open(ShardedTable.Slice slice) {
      return new KeyedRows(this, slice.table(), slice.firstRow());
    }

    /** Surveys a slice, and passes on each row under its keys. */
    public HistorySurvey survey(ShardedTable.Slice slice, Consumer<List<KeyedRow>> each) {
      var survey = new HistorySurvey(history, scope);
      try (KeyedRows rows = open(slice)) {
        for (List<KeyedRow> row = rows.next(); row != null; row = rows.next()) {
          each.accept(row);
          survey.count(rows.event(), row.size());
          if (shared != null) {
            survey.add(row);
          }
        }
      }
      return survey;
    }
  }

  protected abstract ShardedTable open(String place, Settings settings, List<String> expected);

  /** Takes a table's rows to sort, and returns their survey. */
  protected abstract HistorySurvey take(ShardedTable table, Reading reading);

  /** Sorts all rows that were taken, and returns the tables numbered from 1 with their features. */
  protected abstract List<ShardedTable> join(HistoryDefinition history, List<ShardedTable> tables);

  /** Returns the table with the model's history features, or as it is if the model has none. */
  public ShardedTable addFor(
      Model model, ShardedTable table, Settings settings, Consumer<String> warnings) {
    HistoryDefinition history = model.definition().features().history();
    if (history == null) {
      if (settings.has(HistorySettings.PAST)) {
        warnings.accept("the model has no history features, so --past changes nothing");
      }
      return table;
    }
    if (!settings.has(HistorySettings.PAST)) {
      if (table.schema().columns().containsAll(history.names())) {
        // These are the features of scores or examples, which hold their history as it was served.
        return table;
      }
      warnings.accept(
          "history begins with the first row of "
              + table.schema().name()
              + ", so its early rows have less than a stream would give them; --past takes earlier"
              + " rows");
    }
    Label own = model.definition().label();
    HistoryDefinition.Labels labels = history.labels();
    if (labels != null
        && (settings.has(ColumnSettings.LABEL) || settings.has(ColumnSettings.POSITIVE))) {
      Label given = Labels.toMeasureBy(own, table.schema(), settings);
      history =
          history.withLabels(
              new HistoryDefinition.Labels(
                  given.column(),
                  given.positive(),
                  given.negative(),
                  labels.delay(),
                  labels.timeColumn()));
    }
    // The label is named, since a row need not have it to be recognised in the past.
    Settings labelled =
        own == null || settings.has(ColumnSettings.LABEL)
            ? settings
            : settings.with(ColumnSettings.LABEL, own.column());
    Settings named =
        settings.with(HistorySettings.ID_FIELD, HistorySettings.idField(settings, table.schema()));
    Rules rules = Rules.of(history, named, model.definition().provenance().parameters());
    return add(history, rules, List.of(table), labelled, warnings).get(0);
  }

  /**
   * Returns the tables with their history features. Each row sees those of all tables and of {@code
   * --past}.
   */
  public List<ShardedTable> add(
      HistoryDefinition history,
      List<ShardedTable> given,
      Settings settings,
      Consumer<String> warnings) {
    return add(history, Rules.of(history, settings, Map.of()), given, settings, warnings);
  }

  private List<ShardedTable> add(
      HistoryDefinition history,
      Rules rules,
      List<ShardedTable> given,
      Settings settings,
      Consumer<String> warnings) {
    Settings unfiltered = settings.with(ReadSettings.PARTITION, null);
    List<ShardedTable> earlier =
        settings.all(HistorySettings.PAST).stream()
            .map(place -> open(place, unfiltered, history.fields()))
            .toList();
    requireInputs(history, schemas(earlier), schemas(given), settings);
    SharedColumns shared = SharedColumns.of(history, schemas(earlier), schemas(given), settings);
    List<ShardedTable> tables =
        given.stream().map(table -> RepeatedHour.resolved(history, table)).toList();
    var surveys = new ArrayList<HistorySurvey>();
    var own = new HistorySurvey(history, null);
    for (int table = 0; table < tables.size(); table++) {
      surveys.add(take(tables.get(table), new Reading(history, rules, table + 1, shared, null)));
      own.merge(surveys.get(table));
    }
    // The earlier rows are read last, since the others decide what is sampled of them.
    var past = new HistorySurvey(history, own.scope());
    for (int table = 0; table < earlier.size(); table++) {
      var reading = new Reading(history, rules, table + 1 - earlier.size(), shared, own.scope());
      past.merge(take(RepeatedHour.resolved(history, earlier.get(table)), reading));
    }
    if (shared != null) {
      new PastChecks(history, past, own, given.get(0).schema().name()).run(warnings);
    }
    var before = new HistorySurvey(history, null).merge(past);
    for (int table = 1; table < tables.size(); table++) {
      before.merge(surveys.get(table - 1));
      HistoryGap.check(
          history,
          before,
          earlier.isEmpty() ? given.get(table - 1).schema().name() : "the earlier data",
          surveys.get(table),
          given.get(table).schema().name(),
          warnings);
    }
    HistoryWarnings.report(history, past, own, warnings);
    return join(history, tables);
  }

  /**
   * Fails unless the tables have the columns that the history reads. Earlier rows also need the
   * label, without which every rate would be that of a key with no past.
   */
  private static void requireInputs(
      HistoryDefinition history, List<Table> past, List<Table> own, Settings settings) {
    AbsentColumns absent = AbsentColumns.of(settings);
    Shards.joined(own, past).forEach(table -> absent.checkForHistory(table, history.fields()));
    HistoryDefinition.Labels labels = history.labels();
    if (labels != null) {
      past.forEach(table -> absent.checkForHistory(table, List.of(labels.column())));
      // Without their times, labels would count sooner than they could have.
      Shards.joined(own, past).stream()
          .filter(table -> new ColumnNames(table).find(labels.column()) != ColumnNames.ABSENT)
          .forEach(
              table ->
                  absent.checkForHistory(table, Stream.ofNullable(labels.timeColumn()).toList()));
    }
  }

  private static List<Table> schemas(List<ShardedTable> tables) {
    return tables.stream().map(ShardedTable::schema).toList();
  }
}
