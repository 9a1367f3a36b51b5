package io.leafcast.report;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.report.internal.evaluation.Evaluation;
import io.leafcast.report.internal.evaluation.ThresholdSettings;
import java.util.Arrays;
import java.util.List;

/**
 * How to read the rows that a model is measured on. By default, the label and the weight are the
 * model's own. Setters change and return this object.
 */
public final class EvaluationOptions {
  private Settings settings = Settings.NONE;

  private EvaluationOptions() {}

  /** Returns options with every default. */
  public static EvaluationOptions defaults() {
    return new EvaluationOptions();
  }

  /** Names the column that holds the label. */
  public EvaluationOptions label(String column) {
    return set(ColumnSettings.LABEL.name(), column);
  }

  /** Names the label's positive value. */
  public EvaluationOptions positive(String value) {
    return set(ColumnSettings.POSITIVE.name(), value);
  }

  /** Names the column that holds each row's weight. */
  public EvaluationOptions weight(String column) {
    return set(ColumnSettings.WEIGHT.name(), column);
  }

  /**
   * Tries a threshold in the place of the model's own: a probability, or a goal such as
   * "alerts=50/day" or "cost=5".
   */
  public EvaluationOptions threshold(String goal) {
    return set(ThresholdSettings.THRESHOLD.name(), goal);
  }

  /** Names the column with the money that a positive row loses unless it raises an alert. */
  public EvaluationOptions lossColumn(String column) {
    return set(ThresholdSettings.LOSS_COLUMN.name(), column);
  }

  /** Names columns of the model that the rows really lack. Any other that they lack is refused. */
  public EvaluationOptions absentColumns(List<String> columns) {
    return set(AbsentColumns.SETTING.name(), columns);
  }

  /**
   * Gives any setting of {@code leafcast evaluate} by its name, as in {@code set("separator",
   * ";")}. With no values it restores the default.
   *
   * @throws WrongCallException if there is no such setting, or it cannot take the values
   */
  public EvaluationOptions set(String name, Object... values) {
    settings =
        JavaTerms.call(
            () ->
                settings.withAll(
                    SettingGroup.find(Evaluation.ALL_SETTINGS, name), Arrays.asList(values)));
    return this;
  }

  Settings settings() {
    return settings;
  }
}
