package io.leafcast.model.internal.history;

import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.io.Serializable;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One event's values of some history features. Each is a number, a text, or missing. */
public final class HistoryValues implements Serializable {
  private static final long serialVersionUID = 1;
  private final double[] numbers;
  private @Nullable String @Nullable [] texts;

  /** Makes values that are all missing. */
  public HistoryValues(int size) {
    numbers = new double[size];
    Arrays.fill(numbers, Double.NaN);
  }

  public static HistoryValues read(AvroInput in) {
    var values = new HistoryValues(in.readLength());
    for (int i = 0; i < values.numbers.length; i++) {
      values.numbers[i] = in.readDouble();
    }
    for (int place = in.readInt(); place > 0; place = in.readInt()) {
      if (place > values.size()) {
        throw in.malformed("a text belongs to no feature");
      }
      values.setText(place - 1, in.readString());
    }
    return values;
  }

  public void write(AvroOutput out) {
    out.writeLong(numbers.length);
    for (double number : numbers) {
      out.writeDouble(number);
    }
    for (int i = 0; texts != null && i < numbers.length; i++) {
      String text = texts[i];
      if (text != null) {
        out.writeLong(i + 1L).writeString(text);
      }
    }
    out.writeLong(0);
  }

  public int size() {
    return numbers.length;
  }

  public boolean isAllMissing() {
    for (double number : numbers) {
      if (!Double.isNaN(number)) {
        return false;
      }
    }
    return texts == null;
  }

  /** The number, or NaN for a text or a missing value. */
  public double number(int feature) {
    return numbers[feature];
  }

  public @Nullable String text(int feature) {
    return texts == null ? null : texts[feature];
  }

  /** A Double, a String, or null where the value is missing. */
  public @Nullable Object get(int feature) {
    return Double.isNaN(numbers[feature]) ? text(feature) : (Object) numbers[feature];
  }

  /** A number that is not finite is missing. */
  public void setNumber(int feature, double number) {
    numbers[feature] = Double.isFinite(number) ? number : Double.NaN;
  }

  public void setText(int feature, @Nullable String text) {
    if (text != null) {
      texts = texts == null ? new String[numbers.length] : texts;
      texts[feature] = text;
    }
  }

  /** Takes one value from other values. */
  public void copy(int feature, HistoryValues from, int there) {
    numbers[feature] = from.numbers[there];
    setText(feature, from.text(there));
  }

  /** Takes all of a part's values, each to its place counted from {@code first}. */
  public void copyAll(HistoryValues part, int first, int[] places) {
    for (int i = 0; i < places.length; i++) {
      copy(first + places[i], part, i);
    }
  }
}
