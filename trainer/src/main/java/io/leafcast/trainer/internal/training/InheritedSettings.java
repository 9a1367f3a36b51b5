package io.leafcast.trainer.internal.training;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.report.internal.evaluation.ThresholdSettings;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.derive.SqlSource;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a model that is trained on served examples takes from the live version: the columns' roles,
 * the split and the goal of the threshold. Without them, a column that was left out as a leak would
 * come back, and a random split would reward learning which keys had positives lately.
 *
 * @param parameters those of the live version's provenance
 * @param fields for each field of the examples, the count of rows that have a value in it
 */
public record InheritedSettings(
    Map<String, String> parameters, Map<String, Long> fields, long rows) {
  private static final List<Setting<String>> ROLES =
      List.of(ColumnSettings.IGNORE, ColumnSettings.KEEP, ColumnSettings.CATEGORICAL);

  /** The name under which a model's provenance records a setting, such as labelDelay. */
  static String parameterOf(Setting<?> setting) {
    return Pattern.compile("-(.)")
        .matcher(setting.name())
        .replaceAll(dash -> dash.group(1).toUpperCase(Locale.ROOT));
  }

  /** Returns the given settings with the inherited ones. A column's given role wins. */
  public Settings addTo(Settings given, ProgressListener listener) {
    List<String> named =
        Stream.concat(ROLES.stream(), Stream.of(ColumnSettings.LABEL))
            .flatMap(role -> given.all(role).stream())
            .toList();
    Settings inherited = Settings.NONE;
    for (Setting<String> role : ROLES) {
      inherited =
          inherited.withAll(
              role,
              (role.equals(ColumnSettings.IGNORE)
                      ? Stream.of(role, HistorySettings.LABEL_TIME, HistorySettings.ID_FIELD)
                      : Stream.of(role))
                  .flatMap(this::columns)
                  .distinct()
                  .filter(name -> named.stream().noneMatch(name::equalsIgnoreCase))
                  .toList());
    }
    for (Setting<String> setting : List.of(SplitSettings.TIME_COLUMN, ColumnSettings.GROUP)) {
      inherited =
          inherited.withAll(
              setting,
              columns(setting)
                  .filter(name -> !given.has(setting) && fields.getOrDefault(name, 0L) == rows)
                  .limit(1)
                  .toList());
    }
    boolean isByTime = inherited.overriddenBy(given).has(SplitSettings.TIME_COLUMN);
    for (Setting<?> setting : List.of(ThresholdSettings.THRESHOLD, HistorySettings.LABEL_DELAY)) {
      if (!given.has(setting) && (isByTime || setting.equals(ThresholdSettings.THRESHOLD))) {
        inherited = inherited.with(setting, parameters.get(parameterOf(setting)));
      }
    }
    for (Setting<?> setting :
        List.of(SqlSource.SETTING, FeatureSettings.MONOTONE, ThresholdSettings.LOSS_COLUMN)) {
      if (!given.has(setting)) {
        inherited =
            inherited.withAll(
                setting, parameters.getOrDefault(parameterOf(setting), "").lines().toList());
      }
    }
    if (!inherited.given().isEmpty()) {
      listener.note(
          inherited.given().entrySet().stream()
              .map(each -> "--" + each.getKey() + " " + String.join(",", each.getValue()))
              .collect(Collectors.joining(" ", "As for the live version: ", "")));
    }
    Settings all = inherited.overriddenBy(given);
    for (Setting<String> role : ROLES) {
      all =
          all.withAll(
              role, Stream.concat(inherited.all(role).stream(), given.all(role).stream()).toList());
    }
    return all;
  }

  /**
   * The fields that a setting named, with the items of an array that it named. The provenance joins
   * names with spaces, which a name may have too.
   */
  private Stream<String> columns(Setting<String> setting) {
    String names = " " + parameters.getOrDefault(parameterOf(setting), "") + " ";
    String lower = names.toLowerCase(Locale.ROOT);
    return fields.keySet().stream()
        .filter(
            field ->
                Stream.of(field, field.replaceFirst("\\.\\d+$", ""))
                    .anyMatch(name -> lower.contains(" " + name.toLowerCase(Locale.ROOT) + " ")))
        .sorted();
  }
}
