package io.leafcast.model.internal.features;

import static java.util.Objects.requireNonNull;

import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.expression.ExpressionCompiler;
import io.leafcast.model.internal.expression.Operand;
import io.leafcast.model.internal.math.NanMasks;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.Vocabulary;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.FlatFields;
import java.time.Instant;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What a {@link FeatureRow} has been given so far: its slots, and the columns that it has. */
public abstract sealed class RowSlots implements ExpressionCompiler.Row permits FeatureRow {
  private final double[] slots;

  /** The columns that the row has, so that the cost of a sparse row depends only on their count. */
  private final int[] present;

  private int presentCount;
  private int missing;
  private int unseen;

  final FeatureLayout layout;
  private final boolean[] isUnseen;
  private final boolean[] isSet;

  /** The text that a column was given, unless it is a listed category in its own spelling. */
  final @Nullable String[] texts;

  RowSlots(FeatureLayout layout) {
    this.layout = layout;
    int columns = layout.absent.length;
    slots = Arrays.copyOf(layout.absent, layout.features.slotCount());
    isUnseen = new boolean[columns];
    isSet = new boolean[columns];
    present = new int[columns];
    texts = new String[columns];
  }

  public double[] slots() {
    return slots;
  }

  /**
   * Returns the columns that the row has, in the order in which they were set. Only the first
   * {@link #presentCount} entries are valid.
   */
  public int[] present() {
    return present;
  }

  public int presentCount() {
    return presentCount;
  }

  public int missing() {
    return missing;
  }

  public int unseen() {
    return unseen;
  }

  /** The model's columns and the rules by which they are read. */
  public Features features() {
    return layout.features;
  }

  /**
   * Returns all the fields of the event that was last read. A time whose bare count would be read
   * as another time, as an Avro date's would, is given in ISO 8601, and a duration in seconds.
   */
  public FlatFields fieldsOf(Event event) {
    FlatFields fields = event.fields();
    for (int column : layout.timeColumns) {
      String name = layout.features.columns().get(column).name();
      double millis = slots[column];
      if (!layout.isDerived[column]
          && fields.values().get(name) instanceof Long count
          && !Double.isNaN(millis)
          && !layout.numbers.standsFor(column, count, millis)) {
        fields.put(name, Instant.ofEpochMilli((long) millis).toString());
      }
    }
    for (int column : layout.durationColumns) {
      if (Double.isFinite(slots[column])) {
        fields.put(layout.features.columns().get(column).name(), slots[column]);
      }
    }
    return fields;
  }

  void clearSlots() {
    for (int i = 0; i < presentCount; i++) {
      slots[present[i]] = layout.absent[present[i]];
      isSet[present[i]] = false;
    }
    presentCount = 0;
  }

  void set(int column, double value) {
    slots[column] = value;
    isUnseen[column] = false;
    if (!isSet[column]) {
      isSet[column] = true;
      present[presentCount++] = column;
    }
  }

  void setUnseen(int column, double value) {
    set(column, value);
    isUnseen[column] = true;
  }

  void keepText(int column, @Nullable String text) {

    texts[column] = text;
    set(column, text == null ? Double.NaN : 0);
  }

  /** The value of a column of {@link Column.Text}, or null where it is missing. */
  public @Nullable String text(int column) {
    return isSet[column] && slots[column] == 0 ? texts[column] : null;
  }

  @Override
  public double number(int column) {
    return layout.isNumber[column] || layout.numbers.isTime(column)
        ? slots[column]
        : Cells.number(Objects.requireNonNullElse(operandText(column), ""));
  }

  /** A category has the same text here whether the model lists it, hashes it or only reads it. */
  @Override
  public @Nullable String operandText(int column) {
    if (layout.isNumber[column]) {
      return ExpressionCompiler.spelled(slots[column]);
    }
    if (!isSet[column]) {
      return null;
    }
    String text = texts[column];
    if (text == null
        && !Double.isNaN(slots[column])
        && layout.features.columns().get(column) instanceof Column.Categorical listed) {
      text = listed.values().get((int) slots[column]);
    }
    if (text == null) {
      return null;
    }
    // An imported model may list a word for missing, or leave NA out, where the formula's own
    // reading does not.
    Operand operand = layout.operands[column];
    if (operand != null && layout.missing.has(text)) {
      return operand.keepsNa() && text.strip().equals("NA") ? "NA" : null;
    }
    return Double.isNaN(slots[column]) && !isUnseen[column] ? null : Vocabulary.listed(text);
  }

  /** A column's value as a reason shows it: a Double, a String, or null where it is missing. */
  public @Nullable Object shown(int column) {
    Column kind = layout.features.columns().get(column);
    double slot = slots[column];
    if (kind instanceof Column.Tags) {
      return IntStream.of(requireNonNull(layout.tagColumns[column]))
          .filter(word -> slots[word] == 1)
          .mapToObj(word -> ((Column.Tag) layout.features.columns().get(word)).word())
          .collect(Collectors.joining(", "));
    }
    if (kind instanceof Column.Time) {
      return Double.isNaN(slot) ? null : Instant.ofEpochMilli((long) slot).toString();
    }
    return !layout.isNumber[column]
        ? operandText(column)
        : Double.isFinite(slot) ? (Object) slot : Double.isNaN(slot) ? null : Double.toString(slot);
  }

  /** Whether a column's value is a category, or holds a tag, that training did not see. */
  public boolean isUnseen(int column) {
    return isSet[column] && isUnseen[column];
  }

  void clearTags(int column) {
    if (slots[column] > 0) {
      for (int word : requireNonNull(layout.tagColumns[column])) {
        slots[word] = 0;
      }
    }
    set(column, 0);
  }

  void addTag(int column, String tag) {
    int code = requireNonNull(layout.vocabularies[column]).code(tag);
    boolean hasUnseen = isUnseen(column) || code == Vocabulary.UNSEEN;
    int word = code < 0 ? -1 : requireNonNull(layout.tagColumns[column])[code];
    boolean isNew = word >= 0 && slots[word] == 0;
    if (isNew) {
      set(word, 1);
    }
    set(column, slots[column] + (isNew ? 1 : 0));
    isUnseen[column] = hasUnseen;
  }

  /** Fills the derived columns, counts what is missing or unseen, and runs the transforms. */
  public void finish() {
    requireHistory();
    applyFormulas();
    for (int column : layout.timeColumns) {
      deriveFromTimes(column);
    }
    int lacking = layout.absentMissing;
    int unknown = 0;
    for (int i = 0; i < presentCount; i++) {
      int column = present[i];
      if (!layout.isDerived[column]) {
        if (isUnseen[column]) {
          unknown++;
        } else {
          lacking -= (int) NanMasks.of(slots[column]);
        }
        lacking += (int) NanMasks.of(layout.absent[column]);
      }
    }
    missing = lacking;
    unseen = unknown;
    layout.transforms.derive(slots);
  }

  /** Fills the derived fields, once the others are set. */
  public abstract void applyFormulas();

  private void requireHistory() {
    for (int column : layout.historyColumns) {
      if (!isSet[column]) {
        throw new BadEventException(
            BadEventException.Kind.NO_HISTORY,
            "the row lacks the model's history feature "
                + UserText.quote(layout.features.columns().get(column).name())
                + "; give each such value, or in Java add them with History.enrich");
      }
    }
  }

  private void deriveFromTimes(int column) {
    Column derived = layout.features.columns().get(column);
    double value = slots[column];
    if (derived instanceof Column.Interval interval) {
      value = (slots[interval.to()] - slots[interval.from()]) / 1000;
    } else if (derived instanceof Column.TimePart part) {
      double millis = slots[part.input()];
      value =
          Double.isNaN(millis)
              ? millis
              : part.part()
                  .of(
                      LocalDateTime.ofInstant(
                          Instant.ofEpochMilli((long) millis), layout.features.rules().zone()));
    }
    // An absent time is listed too, since a column that a sparse row does not list is taken for 0.
    set(column, value);
  }
}
