package io.leafcast.history.internal.files;

import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.SettingGroup;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.internal.file.HistoryCodec;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Which history features a model gets, and which earlier rows feed them. */
public final class HistorySettings {
  private static final Pattern FEATURE =
      Pattern.compile("([a-z-]+)(?:\\((.+)\\))? by (.+?) over (\\S+)(?: where (.+?)=(.*))?");

  public static final Setting<String> BY =
      Setting.column(
              "history-by",
              "Keys whose earlier rows give counts, means and rates over 1h to 30d, such as card or"
                  + " ip+app. It needs --time-column.")
          .as(Setting.Form.LIST);
  public static final Setting<HistoryFeature> FEATURES =
      Setting.of(
              "history",
              "FEATURE",
              HistorySettings::feature,
              "One history feature, such as 'distinct(shop) by card over 1d where channel=web'.")
          .as(Setting.Form.REPEATED);
  public static final Setting<Long> LABEL_DELAY =
      Setting.of(
          "label-delay",
          "DURATION",
          Spans::parse,
          "How long a label takes to be known, such as 7d. History uses only older labels, and"
              + " validation and test rows lie that long after the rows that are fitted.");

  public static final Setting<String> LABEL_TIME =
      Setting.column(
          "label-time",
          "When each label became known, such as the date of a chargeback. Training then sees only"
              + " what was known, and allows for the labels that are still to come.");

  public static final Setting<String> UNLABELLED =
      Setting.of(
          "unlabelled",
          "negative|skip",
          HistorySettings::unlabelled,
          "What a row counts as in the history until its label is known, as in the pipeline's"
              + " settings. Default: negative.");

  public static final Setting<String> ID_FIELD =
      Setting.column(
          "id-field",
          "The column with event ids. It is no input, and in the history an id counts once.");

  public static final Setting<String> PAST =
      Setting.text("past", "DATA", "Earlier rows that only feed the history.")
          .as(Setting.Form.REPEATED);
  public static final SettingGroup FOR_TRAINING =
      SettingGroup.of("History", BY, LABEL_DELAY, LABEL_TIME, UNLABELLED, ID_FIELD, FEATURES, PAST);
  public static final SettingGroup FOR_SCORING = SettingGroup.of("History", PAST);

  /** The definition of features that the rows hold already, in Base64. No flag sets it. */
  private static final Setting<String> SERVED = Setting.text("served-history", "", "");

  private HistorySettings() {}

  /**
   * Returns the settings for training on examples. Those are only the labelled events, so their
   * history cannot be computed again.
   */
  public static Settings asServed(
      Settings settings, @Nullable HistoryDefinition history, Consumer<String> warnings) {
    List<Setting<?>> computing = List.of(BY, FEATURES, PAST);
    if (history == null) {
      settings.refuse(
          computing,
          "does not go with a topic, whose history is that of the live version, which has none;"
              + " train on a file of all events");
      return settings;
    }
    Settings own = settings;
    for (Setting<?> setting : computing) {
      if (settings.has(setting)) {
        warnings.accept(
            setting.flag() + " is not used, since examples have their history as it was served");
      }
      own = own.with(setting, null);
    }
    var out = new AvroOutput();
    HistoryCodec.write(history, out);
    return own.with(SERVED, Base64.getEncoder().encodeToString(out.toByteArray()));
  }

  public static Optional<HistoryDefinition> served(Settings settings) {
    return settings
        .find(SERVED)
        .map(text -> HistoryCodec.read(new AvroInput(Base64.getDecoder().decode(text))));
  }

  /**
   * The label delay in milliseconds. Where the labels have times of their own, it is a day unless
   * it is given.
   */
  public static Optional<Long> labelDelay(Settings settings) {
    return settings.find(LABEL_DELAY).or(() -> settings.find(LABEL_TIME).map(column -> Spans.DAY));
  }

  /** The name that a table has for the column with event ids, or null if none was given. */
  public static @Nullable String idField(Settings settings, Table table) {
    return settings
        .find(ID_FIELD)
        .map(name -> table.columns().get(new ColumnNames(table).require(name, ID_FIELD.flag())))
        .orElse(null);
  }

  /** The columns of a key such as ip+app. */
  public static List<String> keyColumns(String key) {
    return Stream.of(key.split("\\+", -1)).map(String::strip).toList();
  }

  private static String unlabelled(String text) {
    Parsers.require(text.equals("negative") || text.equals("skip"), "negative or skip");
    return text;
  }

  /** Parses a feature's name, or throws {@link IllegalArgumentException} with what it must be. */
  public static HistoryFeature feature(String text) {
    Matcher parts = FEATURE.matcher(text.strip());
    Parsers.require(
        parts.matches(), "like 'mean(amount) by card over 7d', and may end with 'where COL=VALUE'");
    Parsers.require(
        parts.group(5) == null || !parts.group(5).matches(".*[!<>]"), "filtered by one COL=VALUE");
    Aggregation function =
        Stream.of(Aggregation.values())
            .filter(each -> each.code().equals(parts.group(1)))
            .findAny()
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "one of "
                            + Stream.of(Aggregation.values())
                                .map(Aggregation::code)
                                .collect(Collectors.joining(", "))));
    return new HistoryFeature(
        function,
        parts.group(2),
        keyColumns(parts.group(3)),
        Spans.parse(parts.group(4)),
        parts.group(5) == null
            ? null
            : new HistoryFeature.Filter(parts.group(5).strip(), parts.group(6).strip()));
  }
}
