package io.leafcast.trainer;

import io.leafcast.WrongCallException;
import io.leafcast.data.Rows;
import io.leafcast.data.internal.binding.AbsentColumns;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.trainer.internal.dataset.Effort;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.derive.SqlSource;
import io.leafcast.trainer.internal.training.TrainingSettings;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What to train, and how. Only the label has no default. Setters return this object. */
public final class TrainingOptions {
  private Settings settings = Settings.NONE;
  private @Nullable Rows testRows;

  private TrainingOptions() {}

  /** Options for predicting a column of two values, given by its name or its position from 1. */
  public static TrainingOptions forLabel(String column) {
    return new TrainingOptions().put(ColumnSettings.LABEL, column);
  }

  /**
   * Gives any setting of {@code leafcast train} by its flag's name, as in {@code set("min-count",
   * 5)}. No values restore its default.
   *
   * @throws WrongCallException if there is no such setting, or it cannot take the values
   */
  public TrainingOptions set(String name, Object... values) {
    return putAll(
        JavaTerms.call(() -> SettingGroup.find(TrainingSettings.GROUPS, name)),
        Arrays.asList(values));
  }

  /** The label's value whose probability is predicted; null to infer it. */
  public TrainingOptions positive(@Nullable String value) {
    return put(ColumnSettings.POSITIVE, value);
  }

  /** Columns that are categories even if they look like numbers. */
  public TrainingOptions categorical(List<String> columns) {
    return putAll(ColumnSettings.CATEGORICAL, columns);
  }

  /**
   * Adds a field that is computed by an expression in SQL's syntax, such as "amount /
   * credit_limit".
   */
  public TrainingOptions derive(String name, String expression) {
    return putAll(
        SqlSource.SETTING,
        Stream.concat(settings.all(SqlSource.SETTING).stream(), Stream.of(name + "=" + expression))
            .toList());
  }

  /** Columns to leave out. */
  public TrainingOptions ignore(List<String> columns) {
    return putAll(ColumnSettings.IGNORE, columns);
  }

  /** Columns to use even if they look like ids. */
  public TrainingOptions keep(List<String> columns) {
    return putAll(ColumnSettings.KEEP, columns);
  }

  /** Files to measure on. With none, a random fifth of each label's rows is held out. */
  public TrainingOptions test(List<Path> files) {
    return putAll(SplitSettings.TEST, files);
  }

  /** Rows to measure on, in place of any {@link #test} files. */
  public TrainingOptions testOn(Rows rows) {
    test(List.of());
    testRows = rows;
    return this;
  }

  /** The character between cells; null to infer it. */
  public TrainingOptions separator(@Nullable Character separator) {
    return put(ReadSettings.SEPARATOR, separator);
  }

  /** The encoding of files that have no byte-order mark; inferred by default. */
  public TrainingOptions encoding(Charset encoding) {
    return put(ReadSettings.ENCODING, encoding);
  }

  /** The most trees to fit. Early stopping may keep fewer. */
  public TrainingOptions rounds(int rounds) {
    return put(TreeSettings.ROUNDS, rounds);
  }

  /** The trees' depth. By default it is tuned. */
  public TrainingOptions depth(int depth) {
    return put(TreeSettings.DEPTH, depth);
  }

  /** The learning rate of boosting. */
  public TrainingOptions stepSize(double stepSize) {
    return put(TreeSettings.STEP_SIZE, stepSize);
  }

  /** How much time and how many trees to spend on quality: low, normal or high. */
  public TrainingOptions effort(String level) {
    return put(Effort.SETTING, level);
  }

  /** The seed of every random choice. */
  public TrainingOptions seed(long seed) {
    return put(SplitSettings.SEED, seed);
  }

  /** Names columns that the test rows, or the rows for given trees, really lack. */
  public TrainingOptions absentColumns(List<String> columns) {
    return putAll(AbsentColumns.SETTING, columns);
  }

  @Nullable Rows testRows() {
    return testRows;
  }

  Settings settings() {
    return settings;
  }

  private TrainingOptions put(Setting<?> setting, @Nullable Object value) {
    return putAll(setting, value == null ? List.of() : List.of(value));
  }

  private TrainingOptions putAll(Setting<?> setting, List<?> values) {
    settings = JavaTerms.call(() -> settings.withAll(setting, values));
    testRows = setting.equals(SplitSettings.TEST) ? null : testRows;
    return this;
  }
}
