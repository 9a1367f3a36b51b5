package io.leafcast.report.internal.evaluation;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.times.TimeReader;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The columns of a table that give the {@link Stakes}: those that the settings name, or else those
 * of the model's training.
 *
 * @param time {@link ColumnNames#ABSENT} where there is none
 */
record SideColumns(Table table, Features features, @Nullable String loss, int time) {
  static SideColumns of(Table table, ModelDefinition model, Settings settings) {
    var names = new ColumnNames(table);
    Map<String, String> trained = model.provenance().parameters();
    Function<String, Optional<String>> own =
        parameter ->
            Optional.ofNullable(trained.get(parameter))
                .filter(name -> names.find(name) != ColumnNames.ABSENT);
    return new SideColumns(
        table,
        model.features(),
        settings.find(ThresholdSettings.LOSS_COLUMN).or(() -> own.apply("lossColumn")).orElse(null),
        settings
            .find(ThresholdSettings.TIME_COLUMN)
            .or(() -> own.apply("timeColumn"))
            .map(name -> names.require(name, ThresholdSettings.TIME_COLUMN.flag()))
            .orElse(ColumnNames.ABSENT));
  }

  Reader reader() {
    HistoryDefinition history = features.history();
    String name = time == ColumnNames.ABSENT ? "" : table.columns().get(time);
    TimeFormat format =
        features.columns().stream()
            .filter(each -> each instanceof Column.Time && each.name().equals(name))
            .map(each -> ((Column.Time) each).format())
            .findAny()
            .orElse(
                history != null && history.time().equals(name)
                    ? history.timeFormat()
                    : TimeFormat.INFERRED);
    return new Reader(
        loss == null ? null : new RowLosses(table, loss, features),
        time,
        new TimeReader(format, features.rules().zone()));
  }

  /** For one thread. */
  record Reader(@Nullable RowLosses losses, int column, TimeReader times) {
    double loss(TableRow row, boolean isPositive) {
      return losses == null ? 0 : losses.of(row, isPositive);
    }

    double time(TableRow row) {
      return column == ColumnNames.ABSENT ? Double.NaN : times.millis(row.cell(column));
    }
  }
}
