package io.leafcast.model.internal.features;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberOutput;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.times.DayOrder;
import io.leafcast.model.internal.values.DecimalMark;
import io.leafcast.model.internal.values.TagList;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.model.internal.values.Vocabulary;
import io.leafcast.schemas.internal.bytes.ByteTable;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.BadEventException.Kind;
import io.leafcast.schemas.internal.event.Event;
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
public final class FeatureRow extends RowSlots implements FieldSink {

  private final List<@Nullable String> names;
  private @Nullable EventReader events;
  private final int columns;

  private final RowOutcome outcome;

  private final byte[] digits = new byte[Long.toString(Long.MIN_VALUE).length()];
  private boolean sawNearName;
  private @Nullable String id;

  FeatureRow(FeatureLayout layout, List<@Nullable String> names) {
    super(layout);
    this.names = Collections.unmodifiableList(names);
    columns = layout.absent.length;

    outcome = new RowOutcome(layout);
    clear();
  }

  /**
   * The fields' names by index; null for a derived column, and for a label, weight or id that is
   * not looked for.
   */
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

  /** Reads an event, and refuses one that shares no field with the model. */
  public void read(Event event) {
    read(event, null);
  }

  /**
   * The same for an event whose history comes beside it, in the order of the model's definition.
   */
  public void read(Event event, @Nullable HistoryValues history) {
    readFields(event);
    if (history == null || history.isAllMissing()) {
      // Where absent means zero, a label alone is an ordinary row of zeros.
      requireColumns(outcome.hasField);
    }
    for (int i = 0; history != null && i < history.size(); i++) {
      if (Double.isNaN(history.number(i))) {
        MapEvent.readScalar(history.text(i), layout.historyColumns[i], this);
      } else {
        setDouble(layout.historyColumns[i], history.number(i));
      }
    }
    finish();
  }

  /** Reads an event's fields into their columns, and derives nothing. */
  public void readFields(Event event) {
    if (events == null) {
      events = new EventReader(layout, names);
    }
    events.read(event, this);
  }

  /** The same as {@link #finish}, but it refuses a row with no values, unless those mean zeros. */
  public void finishEvent() {
    requireColumns(true);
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

  @Override
  public void applyFormulas() {
    for (int i = 0; i < layout.formulas.size(); i++) {
      layout.formulas.get(i).accept(this);
    }
  }

  public void clear() {
    clearSlots();
    outcome.clear();
    sawNearName = false;
    id = null;
  }

  /** 1, 0 or {@link Score#NO_LABEL}. */
  public int label() {
    return outcome.label();
  }

  /** Whether the row has a label that is neither of the two, or whose weight cannot be used. */
  public boolean hasUnusableLabel() {
    return outcome.isUnusable();
  }

  public double weight() {
    return outcome.weight;
  }

  public @Nullable String id() {
    return id;
  }

  @Override
  public boolean isCategory(int field) {
    return field < columns ? !layout.isNumber[field] : field > layout.nearField();
  }

  @Override
  public boolean isNumber(int field) {
    return field < columns && layout.isNumber[field];
  }

  @Override
  public boolean isTime(int field) {
    return field < columns && layout.numbers.isTime(field);
  }

  @Override
  public boolean isDuration(int field) {
    return field < columns && layout.numbers.isDuration(field);
  }

  @Override
  public boolean refusesBase64(int field) {
    return isNumber(field) && layout.features.rules().isAtLeast(ValueRules.Edition.THIRD);
  }

  @Override
  public int itemField(int field) {
    return field < columns && layout.tagColumns[field] != null ? layout.itemField(field) : -1;
  }

  @Override
  public void setMissing(int field) {
    if (itemField(field) >= 0) {
      clearTags(field);
    } else if (field < columns) {
      texts[field] = null;
      set(field, Double.NaN);
    }
    sawNearName |= field == layout.nearField();
  }

  @Override
  public void setText(int field, String text) {
    if (field >= columns) {
      setExtra(field, text);
      return;
    }
    Vocabulary vocabulary = listedCategories(field);
    if (vocabulary != null) {
      setCode(field, vocabulary.code(text), text);
    } else {
      setUnlisted(field, text);
    }
  }

  private void setUnlisted(int field, String text) {
    Column column = layout.features.columns().get(field);
    if (column instanceof Column.Numeric numbers) {
      setAmount(field, text, numbers.format().mark());
    } else if (column instanceof Column.Hashed hashed) {
      texts[field] = text;
      set(field, layout.keys.hashed(hashed, text));
    } else if (column instanceof Column.Time time) {
      setTime(field, text, time.format().order());
    } else if (column instanceof Column.Text kept) {
      keepText(field, layout.keys.text(kept, text));
    } else {
      clearTags(field);
      TagList.split(text, ((Column.Tags) column).separator()).forEach(tag -> addTag(field, tag));
    }
  }

  /** Sets a column of numbers from a source whose decimal mark may not be the training file's. */
  public void setAmount(int column, String text, DecimalMark mark) {
    setNumber(column, layout.numbers.amount(column, text, mark));
  }

  /**
   * Sets a column of times from a source whose order of day and month may not be the training
   * file's.
   */
  public void setTime(int column, String text, DayOrder order) {
    set(column, layout.numbers.time(column, text, order));
  }

  /** Whether a column of listed categories takes the text for one of them, or for missing. */
  public boolean knows(int column, String text) {
    Vocabulary vocabulary = layout.vocabularies[column];
    return vocabulary == null || vocabulary.code(text) != Vocabulary.UNSEEN;
  }

  /** Whether a file's cell must come with its padding, or with the exponent of a rounded number. */
  public boolean needsVerbatim(int column, String text) {
    Vocabulary vocabulary = layout.vocabularies[column];
    return (vocabulary != null && vocabulary.listsPadding()) || layout.keys.refuses(text);
  }

  @Override
  public void setUtf8(int field, byte[] bytes, int from, int length) {
    Vocabulary vocabulary = listedCategories(field);
    int code = vocabulary == null ? ByteTable.ABSENT : vocabulary.exactCode(bytes, from, length);
    if (code != ByteTable.ABSENT) {
      texts[field] = null;
      set(field, code);
    } else {
      setText(field, new String(bytes, from, length, UTF_8));
    }
  }

  @Override
  public void setDecimal(int field, String literal) {
    Vocabulary vocabulary = listedCategories(field);
    if (field < columns && !isNumber(field) && !isTime(field) && layout.keys.refuses(literal)) {
      setText(field, literal);
    } else if (vocabulary != null) {
      setCode(field, vocabulary.codeOfNumber(literal), literal);
    } else if (isNumber(field)) {
      setAmount(field, literal, DecimalMark.POINT);
    } else {
      setText(field, isCategory(field) ? Vocabulary.withoutExponent(literal) : literal);
    }
  }

  @Override
  public void setLong(int field, long value) {
    if (isNumber(field)) {
      setNumber(field, (double) value);
    } else if (isTime(field)) {
      set(field, layout.numbers.time(field, value));
    } else {
      setUtf8(field, digits, 0, NumberOutput.outputLong(value, digits, 0));
    }
  }

  @Override
  public void setDouble(int field, double value) {
    if (isNumber(field)) {
      setNumber(field, value);
    } else if (Double.isNaN(value) && field < columns && !layout.features.rules().legacy()) {
      setMissing(field);
    } else {
      setDecimal(field, NumberOutput.toString(value, true));
    }
  }

  @Override
  public void setBoolean(int field, boolean value) {
    if (isNumber(field)) {
      set(field, layout.numbers.truth(field, Boolean.toString(value), Boolean.toString(value)));
    } else {
      setText(field, Boolean.toString(value));
    }
  }

  @Override
  public void setStructure(int field, String kind) {
    if (itemField(field) >= 0 && (kind.equals("an array") || kind.equals("a list"))) {
      clearTags(field);
    } else if (field < columns || field >= layout.itemField(0)) {
      int column = field < columns ? field : field - layout.itemField(0);
      String wanted = isNumber(column) ? "a number" : isTime(column) ? "a time" : "a category";
      throw layout.numbers.refusal(column, kind, "is not " + wanted);
    } else if (field == weightField()) {
      outcome.weight = Double.NaN;
    } else if (field == labelField()) {
      outcome.setStructureAsLabel();
    }
    sawNearName |= field == layout.nearField();
  }

  boolean sawNearName() {
    return sawNearName;
  }

  private void requireColumns(boolean mayBeZeros) {
    if (presentCount() == 0
        && layout.hasOwnFields
        && !(mayBeZeros && layout.features.absentIsZero())) {
      throw layout.noColumns();
    }
  }

  private @Nullable Vocabulary listedCategories(int field) {
    return field < columns && layout.isCategory[field] ? layout.vocabularies[field] : null;
  }

  private void setNumber(int column, double value) {
    set(column, layout.missing.has(value) ? Double.NaN : value);
  }

  private void setCode(int column, int code, String text) {
    texts[column] = text;
    if (code != Vocabulary.UNSEEN) {
      set(column, FeatureLayout.slot(code));
      return;
    }
    var categories = (Column.Categorical) layout.features.columns().get(column);
    layout.keys.requireDigits(categories, text);
    if (categories.unseen() == Column.Unseen.ERROR) {
      throw new BadEventException(
          Kind.UNSEEN_CATEGORY,
          UserText.quote(text)
              + " in column "
              + categories.name()
              + " was not seen in training, and this model refuses unseen categories");
    }
    setUnseen(column, FeatureLayout.unseenSlot(categories));
  }

  private void setExtra(int field, String text) {
    if (field == layout.notAnArrayField()) {
      if (!layout.missing.has(text)) {
        throw new BadEventException(
            Kind.WRONG_KIND,
            UserText.quote(text) + " stands where the model needs an array of numbers");
      }
    } else if (field >= layout.itemField(0)) {
      addTag(field - layout.itemField(0), text);
    } else if (field == layout.nearField()) {
      sawNearName = true;
    } else if (field == idField()) {
      id = KeyReader.id(String.valueOf(names.get(field)), text);
    } else if (field == weightField()) {
      outcome.setWeight(text);
    } else {
      outcome.setLabel(text);
    }
  }
}
