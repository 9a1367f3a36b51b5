package io.leafcast.history.internal.windows;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.features.FeatureLayout;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.history.Aggregation;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.values.AmountFormat;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.KeyRule;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.model.internal.values.Vocabulary;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.score.Score;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads events as a history's definition says, with the class that reads them for scoring. One
 * thread uses it.
 */
public final class ObservationReader {
  /**
   * The year 2200. A later time is a stand-in such as 9999-12-31, and so is one that long before
   * 1970.
   */
  private static final double LATEST = 7_258_118_400_000.0;

  private final FeatureRow row;
  private final List<String> inputs;
  private final boolean[] isText;
  private final @Nullable KeyRule[] rules;

  private final HistoryDefinition.@Nullable Labels labels;
  private final long reach;

  public ObservationReader(HistoryDefinition history) {
    this(history, null);
  }

  /** With an {@code idField}, its {@link #row} also has each event's id. */
  public ObservationReader(HistoryDefinition history, @Nullable String idField) {
    reach = history.reach();
    inputs = history.inputs();
    labels = history.labels();
    row =
        new FeatureLayout(
                features(history),
                labels == null
                    ? null
                    : new Label(labels.column(), labels.positive(), labels.negative(), null))
            .newRow(idField);
    rules = inputs.stream().map(history::keyRule).toArray(KeyRule[]::new);
    isText = new boolean[inputs.size()];
    for (HistoryFeature feature : history.features()) {
      feature
          .inputs()
          .filter(
              name ->
                  !history.numbers().containsKey(name)
                      || feature.function() == Aggregation.DISTINCT
                      || feature.filter() != null)
          .forEach(name -> isText[inputs.indexOf(name)] = true);
    }
  }

  /** The columns that a history reads: its inputs, and then any with the label's time. */
  public static List<Column> columns(HistoryDefinition history) {
    return features(history).fields();
  }

  private static Features features(HistoryDefinition history) {
    return new Features(inputColumns(history), false, List.of(), history.rules())
        .withFormulas(history.formulas());
  }

  private static List<Column> inputColumns(HistoryDefinition history) {
    return Stream.concat(history.inputs().stream(), Stream.ofNullable(history.labelTime()))
        .<Column>map(
            name -> {
              AmountFormat format = history.numbers().get(name);
              if (name.equals(history.time()) || name.equals(history.labelTime())) {
                return new Column.Time(name, history.timeFormat(), false);
              }
              return format == null
                  ? new Column.Text(name, history.keepsNa().contains(name), history.keyRule(name))
                  : new Column.Numeric(name, false, format);
            })
        .toList();
  }

  /**
   * The one spelling of a value that a file and an event may write differently, such as 7 and 7.0.
   */
  private static String canonical(String text, @Nullable KeyRule rule) {
    if (rule != null) {
      return rule.spell(text);
    }
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > Byte.MAX_VALUE || text.charAt(i) == '.') {
        return Vocabulary.listed(
            text.indexOf('.') < 0 ? text : Vocabulary.withoutExponent(text.strip()));
      }
    }
    return Cells.category(text);
  }

  /** The text that an input must have to pass a filter. To a column of numbers, 1.50 is 1.5. */
  public static String valueOf(HistoryDefinition history, HistoryFeature.Filter filter) {
    return canonical(
        history.numbers().containsKey(filter.column())
            ? Cells.category(filter.value())
            : filter.value(),
        history.keyRule(filter.column()));
  }

  /**
   * Returns the field, unless it is a history's key. Many events share such a value, so it tells no
   * repeat.
   */
  public static @Nullable String idField(HistoryDefinition history, @Nullable String field) {
    return history.keys().stream()
            .flatMap(List::stream)
            .anyMatch(column -> column.equalsIgnoreCase(field))
        ? null
        : field;
  }

  /** The buffer, for a caller that fills it itself and then calls {@link #observed}. */
  public FeatureRow row() {
    return row;
  }

  /** Throws {@link BadEventException} for an event that cannot be read. */
  public Observation read(Event event) {
    row.readFields(event);
    row.applyFormulas();
    return observed();
  }

  /**
   * An event with no label is assumed to be negative, and one whose label is neither of the two is
   * left out.
   */
  public Observation observed() {
    double[] slots = row.slots();
    var numbers = new double[isText.length];
    @Nullable String[] texts = new String[isText.length];
    for (int input = 1; input < numbers.length; input++) {
      numbers[input] =
          row.isNumber(input) && Double.isFinite(slots[input]) ? slots[input] : Double.NaN;
      texts[input] = isText[input] ? text(input, numbers[input]) : null;
    }
    long time = Math.abs(slots[0]) < LATEST ? (long) slots[0] : Observation.NO_TIME;
    return new Observation(time, outcome(slots), null, numbers, texts);
  }

  /**
   * A label's own time matters only if that comes after the delay, and before the event has left
   * every window.
   */
  private Outcome outcome(double[] slots) {
    if (labels == null || row.hasUnusableLabel()) {
      return Outcome.UNKNOWN;
    }
    double wait = labels.timeColumn() == null ? Double.NaN : slots[isText.length] - slots[0];
    if (row.label() == Score.NO_LABEL || wait > (double) reach) {
      return Outcome.ASSUMED_NEGATIVE;
    }
    return wait > (double) labels.delay()
        ? new Outcome(row.label(), (long) slots[isText.length], 0)
        : Outcome.of(row.label());
  }

  /**
   * Whether a row with no label counts as negative outside a stream. A model of an earlier edition
   * leaves it out, and so keeps its scores.
   */
  public static boolean assumesNegative(
      HistoryDefinition history, Map<String, String> trainedWith) {
    return history.rules().isAtLeast(ValueRules.Edition.THIRD)
        && !"skip".equals(trainedWith.get("unlabelled"));
  }

  private @Nullable String text(int input, double number) {
    if (row.isNumber(input)) {
      return Double.isNaN(number) ? null : canonical(NumberOutput.toString(number, true), null);
    }
    String text = row.text(input);
    if (text != null && text.length() > HistoryDefinition.LONGEST_TEXT) {
      throw new BadEventException(
          BadEventException.Kind.TOO_LARGE,
          "the value in column %s has %d characters, and history takes %d; send a hash of it"
              .formatted(inputs.get(input), text.length(), HistoryDefinition.LONGEST_TEXT));
    }
    return text == null ? null : canonical(text, rules[input]);
  }
}
