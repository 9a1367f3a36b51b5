package io.leafcast.model.internal.features;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.Vocabulary;
import io.leafcast.schemas.internal.bytes.ByteTable;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.BadEventException.Kind;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.event.FieldPaths;
import io.leafcast.schemas.internal.event.FieldSink;
import io.leafcast.schemas.internal.event.FlatFields;
import io.leafcast.schemas.internal.event.MapEvent;
import io.leafcast.schemas.internal.score.Score;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Converts a row's values to its slots. Training, prediction and both stream engines all use this
 * class. It is a scratch buffer: {@link #read} an event, or {@link #clear}, set the fields and
 * {@link #finish}.
 *
 * <p>The fields are the columns, then the label, the weight and the id. A value that a column
 * cannot take throws {@link BadEventException}. An unusable label or weight only leaves the row
 * without a label, since an outcome must never decide whether an event is scored.
 */
public final class FeatureRow implements FieldSink {
  private static final int NAMES_IN_A_MESSAGE = 5;

  private final FeatureLayout layout;
  private final List<@Nullable String> names;
  private @Nullable FieldPaths paths;
  private final int columns;
  private final double[] slots;
  private final boolean[] isUnseen;
  private final boolean[] isSet;

  /** The columns that the row has, so that the cost of a sparse row depends only on their count. */
  private final int[] present;

  private final byte[] digits = new byte[Long.toString(Long.MIN_VALUE).length()];
  private int presentCount;
  private int missing;
  private int unseen;
  private int label;
  private double weight;
  private @Nullable String id;

  FeatureRow(FeatureLayout layout, List<@Nullable String> names) {
    this.layout = layout;
    this.names = Collections.unmodifiableList(names);

    columns = layout.absent.length;
    slots = new double[layout.features.slotCount()];
    isUnseen = new boolean[columns];
    isSet = new boolean[columns];
    present = new int[columns];
    System.arraycopy(layout.absent, 0, slots, 0, columns);
    clear();
  }

  /** The fields' names by index; null for a label, weight or id that is not looked for. */
  public List<@Nullable String> fieldNames() {
    return names;
  }

  public int labelField() {
    return columns;
  }

  public int weightField() {
    return columns + 1;
  }

  public int idField() {
    return columns + 2;
  }

  public void read(Event event) {
    clear();
    if (paths == null) {
      paths = layout.paths(names);
    }
    event.read(paths, this);
    finishEvent();
  }

  /** The same as {@link #finish}, but it refuses a row that has none of the columns. */
  public void finishEvent() {
    // Where absent means zero, a row with none of the columns is an ordinary row of zeros.
    if (presentCount == 0 && !layout.features.absentIsZero()) {
      String some = String.join(", ", names.subList(0, Math.min(columns, NAMES_IN_A_MESSAGE)));
      throw new BadEventException(
          Kind.NO_COLUMNS,
          "the event has none of the model's columns ("
              + some
              + (columns > NAMES_IN_A_MESSAGE ? ", ...)" : ")")
              + "; names must match exactly, with dots for nested fields");
    }
    finish();
  }

  /** Reads the fields that a score carries, and says whether they suit the model. */
  public boolean tryToRead(FlatFields fields) {
    try {
      read(new MapEvent(fields.values()));
      return true;
    } catch (BadEventException unsuited) {
      return false;
    }
  }

  public void clear() {
    for (int i = 0; i < presentCount; i++) {
      slots[present[i]] = layout.absent[present[i]];
      isSet[present[i]] = false;
    }
    presentCount = 0;
    label = Score.NO_LABEL;
    weight = 1;
    id = null;
  }

  /** Counts what is missing or unseen, and runs the transforms. */
  public void finish() {
    missing = layout.absentMissing;
    unseen = 0;
    for (int i = 0; i < presentCount; i++) {
      int column = present[i];
      unseen += isUnseen[column] ? 1 : 0;
      missing += Double.isNaN(slots[column]) && !isUnseen[column] ? 1 : 0;
      missing -= Double.isNaN(layout.absent[column]) ? 1 : 0;
    }
    layout.features.derive(slots);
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

  /** 1, 0 or {@link Score#NO_LABEL}. */
  public int label() {
    return weight >= 0 && weight < Double.POSITIVE_INFINITY ? label : Score.NO_LABEL;
  }

  public double weight() {
    return weight;
  }

  public @Nullable String id() {
    return id;
  }

  @Override
  public boolean isCategory(int field) {
    return field < columns && layout.isCategory[field];
  }

  @Override
  public void setMissing(int field) {
    if (field < columns) {
      set(field, Double.NaN);
    }
  }

  @Override
  public void setText(int field, String text) {
    if (field >= columns) {
      setExtra(field, text);
      return;
    }
    Vocabulary vocabulary = layout.vocabularies[field];
    if (vocabulary != null) {
      setCode(field, vocabulary.code(text), text);
      return;
    }
    if (layout.isCategory[field]) {
      var hashed = (Column.Hashed) layout.features.columns().get(field);
      set(field, Cells.isMissing(text) ? Double.NaN : hashed.code(text));
      return;
    }
    double number = Cells.number(text);
    if (Double.isNaN(number) && !Cells.isMissing(text)) {
      number = truth(field, Cells.category(text), UserText.quote(text));
    }
    set(field, number);
  }

  @Override
  public void setUtf8(int field, byte[] bytes, int from, int length) {
    Vocabulary vocabulary = field < columns ? layout.vocabularies[field] : null;
    int code = vocabulary == null ? ByteTable.ABSENT : vocabulary.exactCode(bytes, from, length);
    if (code != ByteTable.ABSENT) {
      set(field, code);
    } else {
      setText(field, new String(bytes, from, length, UTF_8));
    }
  }

  @Override
  public void setDecimal(int field, String literal) {
    Vocabulary vocabulary = field < columns ? layout.vocabularies[field] : null;
    if (vocabulary == null) {
      setText(field, isCategory(field) ? Vocabulary.withoutExponent(literal) : literal);
    } else {
      setCode(field, vocabulary.codeOfNumber(literal), literal);
    }
  }

  @Override
  public void setLong(int field, long value) {
    if (isNumber(field)) {
      set(field, (double) value);
    } else {
      setUtf8(field, digits, 0, NumberOutput.outputLong(value, digits, 0));
    }
  }

  @Override
  public void setDouble(int field, double value) {
    if (isNumber(field)) {
      set(field, value);
    } else {
      setDecimal(field, NumberOutput.toString(value, true));
    }
  }

  @Override
  public void setBoolean(int field, boolean value) {
    if (isNumber(field)) {
      set(field, truth(field, Boolean.toString(value), Boolean.toString(value)));
    } else {
      setText(field, Boolean.toString(value));
    }
  }

  @Override
  public void setStructure(int field, String kind) {
    if (field < columns) {
      throw wrongKind(field, kind);
    }
    if (field == weightField()) {
      weight = Double.NaN;
    }
  }

  @Override
  public boolean isNumber(int field) {
    return field < columns && !layout.isCategory[field];
  }

  /** 1 for true and 0 for false, in a column of numbers that takes them. */
  private double truth(int column, String word, String shown) {
    if (layout.features.columns().get(column) instanceof Column.Numeric numbers
        && numbers.takesBooleans()
        && (word.equals("true") || word.equals("false"))) {
      return word.equals("true") ? 1 : 0;
    }
    throw wrongKind(column, shown);
  }

  private void set(int column, double value) {
    slots[column] = value;
    isUnseen[column] = false;
    if (!isSet[column]) {
      isSet[column] = true;
      present[presentCount++] = column;
    }
  }

  private void setCode(int column, int code, String text) {
    if (code != Vocabulary.UNSEEN) {
      set(column, FeatureLayout.slot(code));
      return;
    }
    var categories = (Column.Categorical) layout.features.columns().get(column);
    if (categories.unseen() == Column.Unseen.ERROR) {
      throw new BadEventException(
          Kind.UNSEEN_CATEGORY,
          UserText.quote(text)
              + " in column "
              + categories.name()
              + " was not seen in training, and this model refuses unseen categories");
    }
    set(column, FeatureLayout.unseenSlot(categories));
    isUnseen[column] = true;
  }

  private void setExtra(int field, String text) {
    if (field == idField()) {
      id = text.isEmpty() ? null : text;
    } else if (field == weightField()) {
      weight = Cells.isMissing(text) ? 1 : Cells.number(text);
    } else if (layout.label != null) {
      label = layout.label.read(text);
    }
  }

  private BadEventException wrongKind(int column, String found) {
    String wanted = isNumber(column) ? "a number" : "a category";
    return new BadEventException(
        Kind.WRONG_KIND, found + " in column " + names.get(column) + " is not " + wanted);
  }

  /** Whether a field that the row does not have is 0, and not missing. */
  public boolean absentIsZero() {
    return layout.features.absentIsZero();
  }
}
