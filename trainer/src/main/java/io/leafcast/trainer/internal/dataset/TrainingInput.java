package io.leafcast.trainer.internal.dataset;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.files.FileHistory;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.history.internal.files.LocalHistory;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.trainer.internal.derive.DerivedFields;
import io.leafcast.trainer.internal.inference.HistoryChoice;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one training run, as they were given.
 *
 * @param test null where the test rows are to be held out
 */
public record TrainingInput(ShardedTable data, @Nullable ShardedTable test, FileHistory history) {

  /** Rows in this JVM. */
  public static TrainingInput local(Table data, @Nullable Table test) {
    return new TrainingInput(
        ShardedTable.of(data), test == null ? null : ShardedTable.of(test), new LocalHistory());
  }

  /**
   * The label and the time of the data, as training would read them. The time is null unless it
   * holds times.
   */
  public record Outline(Label label, Column.@Nullable Time time) {}

  public Outline outline(Settings settings) {
    Table schema = new DerivedFields(data.schema(), settings).schema();
    Settings plain =
        settings.with(HistorySettings.PAST, null).with(HistorySettings.UNLABELLED, null);
    TableSurvey survey =
        TableSurvey.of(
            data,
            ColumnRoles.of(schema, settings, new HistoryChoice(schema, plain, true)),
            false,
            settings,
            ProgressListener.SILENT);
    return new Outline(survey.label(), survey.time());
  }

  List<ShardedTable> tables() {
    return test == null ? List.of(data) : List.of(data, test);
  }

  TrainingInput with(HistoryDefinition definition, Settings settings, Consumer<String> warnings) {
    List<ShardedTable> joined = history.add(definition, tables(), settings, warnings);
    return new TrainingInput(joined.get(0), test == null ? null : joined.get(1), history);
  }
}
