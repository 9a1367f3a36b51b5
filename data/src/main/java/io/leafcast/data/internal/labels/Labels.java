package io.leafcast.data.internal.labels;

import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.values.Cells;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Finds the label of data that a finished model is measured on. */
public final class Labels {
  public static final SettingGroup SETTINGS =
      SettingGroup.of(
          "Label (the model's own unless given)",
          ColumnSettings.LABEL,
          ColumnSettings.POSITIVE,
          ColumnSettings.WEIGHT);

  private Labels() {}

  /**
   * Returns the label to evaluate with. It is the model's own, in any columns that the settings
   * name instead. Its values are read from the data if the model has no label, or if the settings
   * name the positive value.
   */
  public static Label toMeasureBy(@Nullable Label own, Table table, Settings settings) {
    var names = new ColumnNames(table);
    Function<Setting<String>, Optional<String>> column =
        setting ->
            settings
                .find(setting)
                .map(name -> table.columns().get(names.require(name, setting.flag())));
    String weight =
        column.apply(ColumnSettings.WEIGHT).orElse(own == null ? null : own.weightColumn());
    String label =
        column
            .apply(ColumnSettings.LABEL)
            .orElse(
                own != null
                    ? own.column()
                    : table.shape() == Table.Shape.SPARSE ? table.columns().get(0) : null);
    if (label == null) {
      throw new WrongCallException("the model names no label column; name it with --label");
    }
    if (own != null && !settings.has(ColumnSettings.POSITIVE)) {
      return new Label(label, own.positive(), own.negative(), weight);
    }
    var survey = new LabelSurvey(label);
    int index = names.require(label, "--label");
    table.forEach(row -> survey.add(row.cell(index), row));
    Label found =
        survey.label(
            settings.find(ColumnSettings.POSITIVE).orElse(null), weight, ProgressListener.SILENT);
    if (own == null && !positiveSortsLast(found)) {
      throw new WrongCallException(
          ("the model does not record whether it gives the probability of %1$s or of %2$s; run"
                  + " leafcast import again with the label and its two values, and it will ask")
              .formatted(UserText.quote(found.positive()), UserText.quote(found.negative())));
    }
    return found;
  }

  /**
   * Whether the positive value is class 1 to another library, which numbers the classes in sorted
   * order.
   */
  public static boolean positiveSortsLast(Label label) {
    double difference = Cells.number(label.positive()) - Cells.number(label.negative());
    return Double.isNaN(difference)
        ? label.positive().compareTo(label.negative()) > 0
        : difference > 0;
  }
}
