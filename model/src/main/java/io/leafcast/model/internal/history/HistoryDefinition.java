package io.leafcast.model.internal.history;

import static java.util.Objects.requireNonNull;

import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.expression.Formula;
import io.leafcast.model.internal.expression.Operand;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.AmountFormat;
import io.leafcast.model.internal.values.KeyRule;
import io.leafcast.model.internal.values.ValueRules;
import java.io.Serializable;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * History features, with all that decides their values. Making one throws {@link
 * IllegalArgumentException} with the reason if it is past a limit or its parts do not fit.
 *
 * @param time the column that gives each event its time
 * @param numbers the columns that are read as numbers; every other is read as text
 * @param keepsNa the columns of text in which NA is a value, as it is to the model
 * @param labels null unless a feature needs them
 * @param simultaneous whether the events of a key that share a time do not see each other
 * @param keyRules by column, how the values that are read as text are spelled
 * @param formulas those of its inputs that are derived fields
 */
public record HistoryDefinition(
    String time,
    TimeFormat timeFormat,
    Map<String, AmountFormat> numbers,
    List<String> keepsNa,
    ValueRules rules,
    @Nullable Labels labels,
    List<HistoryFeature> features,
    boolean simultaneous,
    Map<String, KeyRule> keyRules,
    List<Formula> formulas)
    implements Serializable {
  public static final int MOST_FEATURES = 200;

  /** A label feature keeps tiles for its delay as well as its window. */
  public static final int MOST_TILES = 5000;

  /**
   * The most features of one key that keep sketches, texts or labels, which bounds its state to 4
   * MiB.
   */
  public static final int MOST_LARGE_FEATURES = 30;

  /** The most characters in a value that is read as text, such as a key. */
  public static final int LONGEST_TEXT = 256;

  /**
   * The column with an event's own label, its two values, and the delay in milliseconds.
   *
   * @param timeColumn says when a row's label became known, as the time column writes times
   */
  public record Labels(
      String column, String positive, String negative, long delay, @Nullable String timeColumn)
      implements Serializable {
    public Labels(String column, String positive, String negative, long delay) {
      this(column, positive, negative, delay, null);
    }

    public Labels withTimeColumn(@Nullable String other) {
      return new Labels(column, positive, negative, delay, other);
    }
  }

  public HistoryDefinition {
    features = List.copyOf(features);
    require(
        !features.isEmpty() && features.size() <= MOST_FEATURES,
        "a model can have 1 to "
            + MOST_FEATURES
            + " history features, and these are "
            + features.size());
    var used = new TreeMap<>(numbers);
    List<String> read = features.stream().flatMap(HistoryFeature::inputs).toList();
    used.keySet().retainAll(read);
    formulas = formulas.stream().filter(formula -> read.contains(formula.name())).toList();
    keepsNa = keepsNa.stream().filter(read::contains).sorted().toList();
    var spelled = new TreeMap<>(keyRules);
    spelled.keySet().retainAll(rules.isAtLeast(ValueRules.Edition.THIRD) ? read : List.of());
    spelled.keySet().removeAll(used.keySet());
    keyRules = Collections.unmodifiableMap(spelled);
    numbers = Collections.unmodifiableMap(used);
    rules = rules.withArrayLengths(Map.of());
    labels = features.stream().anyMatch(each -> each.function().needsLabels()) ? labels : null;
    for (HistoryFeature feature : features) {
      String name = "\"" + UserText.printable(feature.name(), 200) + "\"";
      require(
          features.stream()
                  .filter(each -> each.key().equals(feature.key()) && isLarge(each.function()))
                  .count()
              <= MOST_LARGE_FEATURES,
          "a key can have "
              + MOST_LARGE_FEATURES
              + " features of distinct, previous, positives and positive-rate together");
      require(
          feature.inputs().noneMatch(time::equals),
          name + " reads the time column; for the time between events, use since-last");
      require(
          !feature.function().needsNumbers() || numbers.containsKey(feature.column()),
          name + " needs a column of numbers");
      require(
          feature.key().stream().noneMatch(numbers::containsKey),
          name + " has a key that is also used as a number");
      if (feature.function().needsLabels()) {
        require(labels != null && labels.delay() > 0, name + " needs --label-delay");
        require(
            fits(feature, requireNonNull(labels).delay()),
            name + " has too short a window for its delay; make it at least a 200th of the delay");
      }
    }
  }

  /** Whether a label feature's window is long enough for the delay. */
  public static boolean fits(HistoryFeature feature, long delay) {
    return (feature.window() + delay) / feature.hop() <= MOST_TILES;
  }

  public List<String> names() {
    return features.stream().map(HistoryFeature::name).toList();
  }

  /** The columns that it reads, with the time first and without the label. */
  public List<String> inputs() {
    return Stream.concat(Stream.of(time), features.stream().flatMap(HistoryFeature::inputs))
        .distinct()
        .toList();
  }

  /** The distinct keys, in the order of their first features. */
  public List<List<String>> keys() {
    return features.stream().map(HistoryFeature::key).distinct().toList();
  }

  /** How long before an event a feature's window ends. */
  public long delay(HistoryFeature feature) {
    return feature.function().needsLabels() ? requireNonNull(labels).delay() : 0;
  }

  /** How far before an event its longest window begins, in milliseconds. */
  public long reach() {
    return features.stream()
        .mapToLong(each -> each.window() + delay(each) + each.hop())
        .max()
        .orElseThrow();
  }

  /** The column that says when a row's label became known, if there is one. */
  public @Nullable String labelTime() {
    return labels == null ? null : labels.timeColumn();
  }

  public HistoryDefinition withLabelTime(@Nullable String column) {
    return labels == null ? this : withLabels(labels.withTimeColumn(column));
  }

  /** Whether a feature's value is a category, where all others are numbers. */
  public boolean givesText(HistoryFeature feature) {
    return feature.function() == Aggregation.PREVIOUS && !numbers.containsKey(feature.column());
  }

  /** Returns the definition of some of the features, or null if none is wanted. */
  public @Nullable HistoryDefinition only(Predicate<HistoryFeature> wanted) {
    List<HistoryFeature> kept = features.stream().filter(wanted).toList();
    return kept.isEmpty()
        ? null
        : new HistoryDefinition(
            time,
            timeFormat,
            numbers,
            keepsNa,
            rules,
            labels,
            kept,
            simultaneous,
            keyRules,
            formulas);
  }

  public HistoryDefinition withTimeFormat(TimeFormat other) {
    return new HistoryDefinition(
        time, other, numbers, keepsNa, rules, labels, features, simultaneous, keyRules, formulas);
  }

  public HistoryDefinition withRules(ValueRules others) {
    return new HistoryDefinition(
        time,
        timeFormat,
        numbers,
        keepsNa,
        others,
        labels,
        features,
        simultaneous,
        keyRules,
        formulas);
  }

  public HistoryDefinition withLabels(Labels others) {
    return new HistoryDefinition(
        time,
        timeFormat,
        numbers,
        keepsNa,
        rules,
        others,
        features,
        simultaneous,
        keyRules,
        formulas);
  }

  public HistoryDefinition withSimultaneous(boolean other) {
    return new HistoryDefinition(
        time, timeFormat, numbers, keepsNa, rules, labels, features, other, keyRules, formulas);
  }

  public HistoryDefinition withKeyRules(Map<String, KeyRule> others) {
    return new HistoryDefinition(
        time,
        timeFormat,
        numbers,
        keepsNa,
        rules,
        labels,
        features,
        simultaneous,
        others,
        formulas);
  }

  /** The rule of a column that is read as text, or null before the third edition. */
  public @Nullable KeyRule keyRule(String column) {
    return rules.isAtLeast(ValueRules.Edition.THIRD) && !numbers.containsKey(column)
        ? keyRules.getOrDefault(column, KeyRule.AS_WRITTEN)
        : null;
  }

  private static boolean isLarge(Aggregation function) {
    return function.needsLabels() || (function.needsColumn() && !function.needsNumbers());
  }

  private static void require(boolean holds, String otherwise) {
    if (!holds) {
      throw new IllegalArgumentException(otherwise);
    }
  }

  /** The fields that an event needs: the inputs, with each derived one's operands in its place. */
  public List<String> fields() {
    List<String> derived = Formula.namesOf(formulas);
    return Stream.concat(
            inputs().stream().filter(name -> !derived.contains(name)),
            Formula.operandsOf(formulas).stream().map(Operand::name))
        .distinct()
        .toList();
  }

  public HistoryDefinition withFormulas(List<Formula> others) {
    return new HistoryDefinition(
        time,
        timeFormat,
        numbers,
        keepsNa,
        rules,
        labels,
        features,
        simultaneous,
        keyRules,
        others);
  }
}
