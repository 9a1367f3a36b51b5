package io.leafcast.data.internal.settings;

import io.leafcast.WrongCallException;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.ValueRules;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** How text becomes values. Training stores the outcome in the model. */
public final class ValueSettings {
  /** A format for one column, or with no column for every time that needs one. */
  public record ColumnFormat(@Nullable String column, TimeFormat format) {}

  public static final Setting<ColumnFormat> TIME_FORMAT =
      Setting.of(
              "time-format",
              "[COL=]FORMAT",
              ValueSettings::timeFormat,
              "How times are written: day-first, month-first, a pattern such as dd/MM/yyyy, excel,"
                  + " or epoch-days, -seconds, -millis, -micros or -nanos.")
          .as(Setting.Form.REPEATED);

  public static final Setting<ZoneId> TIME_ZONE =
      Setting.of(
              "time-zone",
              "ZONE",
              ValueSettings::zone,
              "The zone of times that name none, and of the hour of the day, such as"
                  + " Europe/Berlin.")
          .byDefault("UTC");

  public static final Setting<String> MISSING_WORDS =
      Setting.text(
              "missing-words",
              "WORD",
              "The only text that is missing, besides a blank; '' for none. Default: NA, null, ?"
                  + " and the like.")
          .as(Setting.Form.LIST);

  public static final Setting<String> TAGS =
      Setting.column("tags", "Columns that hold sets of words, as in a|b|c, or arrays of them.")
          .as(Setting.Form.LIST);

  public static final SettingGroup FOR_TRAINING =
      SettingGroup.of("Values (stored in the model)", TIME_FORMAT, TIME_ZONE, MISSING_WORDS, TAGS);

  public static final SettingGroup FOR_SCORING =
      SettingGroup.of("Values (as in training unless given)", TIME_FORMAT);

  private ValueSettings() {}

  /** The rules of a new model. */
  public static ValueRules rules(Settings settings) {
    ValueRules rules = ValueRules.DEFAULT.withZone(settings.get(TIME_ZONE));
    return settings.has(MISSING_WORDS)
        ? rules.withMissingWords(settings.all(MISSING_WORDS))
        : rules;
  }

  /** The format that is given for this very column. */
  public static Optional<TimeFormat> ownFormat(Settings settings, Predicate<String> isColumn) {
    return settings.all(TIME_FORMAT).stream()
        .filter(given -> given.column() != null && isColumn.test(given.column()))
        .map(ColumnFormat::format)
        .findFirst();
  }

  /** The format that is given for no column in particular. */
  public static Optional<TimeFormat> generalFormat(Settings settings) {
    List<TimeFormat> given =
        settings.all(TIME_FORMAT).stream()
            .filter(each -> each.column() == null)
            .map(ColumnFormat::format)
            .toList();
    if (given.size() > 1) {
      throw new WrongCallException(
          "--time-format is given twice; name each one's column, as COL=FORMAT");
    }
    return given.stream().findFirst();
  }

  private static ColumnFormat timeFormat(String text) {
    int equals = text.lastIndexOf('=');
    try {
      return new ColumnFormat(
          equals < 0 ? null : text.substring(0, equals),
          TimeFormat.parse(text.substring(equals + 1)));
    } catch (IllegalArgumentException unusable) {
      throw new IllegalArgumentException(
          "day-first, month-first, excel, a unit like epoch-seconds, or a pattern like dd/MM/yyyy"
              + " HH:mm",
          unusable);
    }
  }

  private static ZoneId zone(String text) {
    try {
      return ZoneId.of(text).normalized();
    } catch (DateTimeException unknown) {
      throw new IllegalArgumentException("a zone like Europe/Berlin, UTC or +02:00", unknown);
    }
  }
}
