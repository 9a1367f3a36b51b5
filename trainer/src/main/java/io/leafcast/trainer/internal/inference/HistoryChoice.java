package io.leafcast.trainer.internal.inference;

import static java.util.Objects.requireNonNull;

import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Setting;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.expression.ValueType;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.values.AmountFormat;
import io.leafcast.model.internal.values.DecimalMark;
import io.leafcast.model.internal.values.ValueRules;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Chooses a model's history features, from the settings and the columns that were found. */
public final class HistoryChoice {
  private static final List<Long> WINDOWS =
      List.of(Spans.HOUR, Spans.DAY, 7 * Spans.DAY, 30 * Spans.DAY);
  private static final int MAIN_NUMBERS = 2;
  private static final Pattern LIKE_AN_AMOUNT =
      Pattern.compile("(?i)am(oun)?t|price|value|total|cost|sum|bid");

  private final Table table;
  private final ColumnNames names;
  private final Settings settings;

  public HistoryChoice(Table table, Settings settings, boolean hasTime) {
    this.table = table;
    this.settings = settings;
    names = new ColumnNames(table);
    if (!hasTime) {
      settings.refuse(
          List.of(HistorySettings.LABEL_DELAY, HistorySettings.LABEL_TIME), "needs --time-column");
    }
    if (!isWanted()) {
      settings.refuse(
          List.of(HistorySettings.PAST, HistorySettings.UNLABELLED), "needs --history-by");
      return;
    }
    List<Setting<?>> own = List.of(HistorySettings.BY, HistorySettings.FEATURES);
    if (!hasTime) {
      settings.refuse(own, "needs --time-column");
    }
    if (settings.has(ImportSettings.TREES)) {
      settings.refuse(own, "does not go with --trees, whose features are fixed");
    }
    if (table.shape() == Table.Shape.SPARSE) {
      settings.refuse(own, "does not go with LibSVM, which has no keys or times");
    }
  }

  public boolean isWanted() {
    return settings.has(HistorySettings.BY) || settings.has(HistorySettings.FEATURES);
  }

  /** The table's columns that are part of a key. */
  public IntStream keyColumns() {
    return Stream.of(
            keys(),
            listed().stream().map(HistoryFeature::key).toList(),
            HistorySettings.served(settings).map(HistoryDefinition::keys).orElse(List.of()))
        .flatMap(List::stream)
        .flatMap(List::stream)
        .mapToInt(names::find)
        .filter(column -> column != ColumnNames.ABSENT);
  }

  /** {@code time} is the column to split by, or null if that holds plain numbers. */
  public HistoryDefinition definition(
      List<Input> inputs,
      List<Formula> formulas,
      Column.@Nullable Time time,
      ValueRules rules,
      Label label) {
    if (time == null) {
      throw RowTimes.needsUnit("history");
    }
    var numbers = new LinkedHashMap<String, AmountFormat>();
    for (Input input : inputs) {
      if (input.column() instanceof Column.Numeric column) {
        numbers.put(column.name(), settled(column.format()));
      }
    }
    String labelTime =
        settings
            .find(HistorySettings.LABEL_TIME)
            .map(name -> inTable(name, HistorySettings.LABEL_TIME))
            .orElse(null);
    var features = new LinkedHashSet<HistoryFeature>();
    List<String> main = mainNumbers(numbers, Formula.namesOf(formulas));
    keys().forEach(key -> addDefaults(key, main, features));
    features.addAll(listed());
    for (HistoryFeature feature : features) {
      if (feature
          .inputs()
          .anyMatch(input -> input.equals(label.column()) || input.equals(labelTime))) {
        throw new WrongCallException(
            UserText.quote(feature.name())
                + " reads the label, which is not known yet when an event is scored; use positives"
                + " or positive-rate, with --label-delay");
      }
      formulas.forEach(formula -> requireSuited(feature, formula));
      // A column that the model itself leaves out has not been surveyed.
      if (feature.function().needsNumbers()
          && inputs.stream().noneMatch(input -> input.column().name().equals(feature.column()))) {
        numbers.put(requireNonNull(feature.column()), settled(AmountFormat.PLAIN));
      }
    }
    try {
      return new HistoryDefinition(
          time.name(),
          time.format(),
          numbers,
          inputs.stream().filter(Input::keepsNa).map(input -> input.column().name()).toList(),
          rules,
          HistorySettings.labelDelay(settings)
              .map(
                  delay ->
                      new HistoryDefinition.Labels(
                          label.column(), label.positive(), label.negative(), delay, labelTime))
              .orElse(null),
          List.copyOf(features),
          false,
          Map.of(),
          formulas);
    } catch (IllegalArgumentException unusable) {
      throw new WrongCallException(String.valueOf(unusable.getMessage()));
    }
  }

  /**
   * Whether a file happened to prove its decimal point must not make two models' features differ.
   */
  public static AmountFormat settled(AmountFormat format) {
    return format.mark() == DecimalMark.UNKNOWN
        ? new AmountFormat(DecimalMark.POINT, format.units())
        : format;
  }

  /** Those that look like money come first, and then the others in the table's order. */
  private static List<String> mainNumbers(Map<String, AmountFormat> numbers, List<String> derived) {
    return numbers.keySet().stream()
        .filter(name -> !derived.contains(name) && !ColumnInference.isNamedLikeAnId(name))
        .sorted(
            Comparator.comparing(
                name ->
                    (requireNonNull(numbers.get(name)).units().isEmpty()
                            || AmountFormat.DURATION.equals(numbers.get(name)))
                        && !LIKE_AN_AMOUNT.matcher(name).find()))
        .limit(MAIN_NUMBERS)
        .toList();
  }

  private void addDefaults(List<String> key, List<String> numbers, Set<HistoryFeature> features) {
    features.add(
        new HistoryFeature(Aggregation.SINCE_LAST, null, key, Collections.max(WINDOWS), null));
    for (long window : WINDOWS) {
      features.add(new HistoryFeature(Aggregation.COUNT, null, key, window, null));
      for (String number : numbers) {
        features.add(new HistoryFeature(Aggregation.MEAN, number, key, window, null));
        features.add(new HistoryFeature(Aggregation.RATIO, number, key, window, null));
      }
      Stream.of(Aggregation.POSITIVES, Aggregation.POSITIVE_RATE)
          .map(function -> new HistoryFeature(function, null, key, window, null))
          .filter(
              feature ->
                  HistorySettings.labelDelay(settings)
                      .filter(delay -> HistoryDefinition.fits(feature, delay))
                      .isPresent())
          .forEach(features::add);
    }
  }

  private List<List<String>> keys() {
    return settings.all(HistorySettings.BY).stream()
        .map(
            key ->
                names.find(key) == ColumnNames.ABSENT
                    ? HistorySettings.keyColumns(key)
                    : List.of(key))
        .map(
            key -> {
              if (key.size() > HistoryFeature.MOST_KEY_COLUMNS) {
                throw new WrongCallException(
                    "--history-by: a key can have "
                        + HistoryFeature.MOST_KEY_COLUMNS
                        + " columns, and one has "
                        + key.size());
              }
              return key.stream().map(name -> inTable(name, HistorySettings.BY)).toList();
            })
        .toList();
  }

  private List<HistoryFeature> listed() {
    return settings.all(HistorySettings.FEATURES).stream()
        .map(feature -> feature.renamed(name -> inTable(name, HistorySettings.FEATURES)))
        .toList();
  }

  private String inTable(String name, Setting<?> setting) {
    return table.columns().get(names.require(name, setting.flag()));
  }

  private static void requireSuited(HistoryFeature feature, Formula formula) {
    if (formula.name().equals(feature.column())
        && formula.givesText()
        && feature.function().needsNumbers()) {
      throw new WrongCallException(
          UserText.quote(feature.name()) + " needs numbers, and that derived field is text");
    }
    HistoryFeature.Filter filter = feature.filter();
    if (filter != null
        && filter.column().equals(formula.name())
        && formula.expression().type() == ValueType.BOOLEAN
        && !filter.value().matches("[01]")) {
      throw new WrongCallException(
          "%s filters by a condition, which is 1 or 0; end it with %s=1"
              .formatted(UserText.quote(feature.name()), formula.name()));
    }
  }
}
