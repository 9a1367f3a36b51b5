package io.leafcast.data.internal.settings;

import io.leafcast.model.internal.definition.Label;
import org.jspecify.annotations.Nullable;

/** What the columns are for, and what kind they are. */
public final class ColumnSettings {
  public static final Setting<String> LABEL =
      Setting.column(
          "label",
          "The column to predict, which has two values. LibSVM needs none. Any COL is a name, or a"
              + " position from 1.");
  public static final Setting<String> POSITIVE =
      Setting.text(
          "positive",
          "VALUE",
          "The label's positive value. Default: 1, yes or true, else the rarer.");
  public static final Setting<String> CATEGORICAL =
      Setting.column(
              "categorical",
              "Columns that are categories even if they look like numbers; '*' for all.")
          .as(Setting.Form.LIST);
  public static final Setting<Integer> MAX_CATEGORIES =
      Setting.of(
              "max-categories",
              "N",
              Parsers.whole(0, 10_000),
              "Numbers with at most N distinct values are categories.")
          .byDefault(0);
  public static final Setting<String> IGNORE =
      Setting.column("ignore", "Columns to leave out.").as(Setting.Form.LIST);
  public static final Setting<String> KEEP =
      Setting.column("keep", "Columns to use even if they look like ids or dates of partitions.")
          .as(Setting.Form.LIST);
  public static final Setting<String> WEIGHT =
      Setting.column("weight", "The column that holds each row's weight.");
  public static final Setting<String> GROUP =
      Setting.column(
          "group",
          "Rows that share its value are ranked together, and a random split keeps them together.");

  public static final SettingGroup ALL =
      SettingGroup.of(
          "Columns", LABEL, POSITIVE, CATEGORICAL, MAX_CATEGORIES, IGNORE, KEEP, WEIGHT, GROUP);

  private ColumnSettings() {}

  /** Makes a model's label the default, unless the settings name another column as the label. */
  public static Settings withDefaultLabel(Settings settings, @Nullable Label label) {
    if (label == null || !settings.find(LABEL).orElse(label.column()).equals(label.column())) {
      return settings;
    }
    return Settings.NONE
        .with(LABEL, label.column())
        .with(POSITIVE, label.positive())
        .overriddenBy(settings);
  }
}
