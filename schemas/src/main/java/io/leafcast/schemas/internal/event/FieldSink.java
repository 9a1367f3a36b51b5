package io.leafcast.schemas.internal.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.NumberOutput;

/**
 * Takes the values of the fields that a {@link FieldPaths} asked for, by their index there. A sink
 * throws {@link BadEventException} on a value it cannot use.
 */
public interface FieldSink {
  /** Whether the field is better served by a value's text than by its number. */
  default boolean isCategory(int field) {
    return false;
  }

  /** Whether the field takes only a decimal's value, so that its digits need not be kept. */
  default boolean isNumber(int field) {
    return false;
  }

  /**
   * Whether the field wants an instant where a Java object's text would depend on the JVM's zone.
   */
  default boolean isTime(int field) {
    return false;
  }

  /** Whether the field holds seconds, so that a duration of any type is best given as ISO 8601. */
  default boolean isDuration(int field) {
    return false;
  }

  /** Whether the field is a number that must not be taken from text that could be Base64. */
  default boolean refusesBase64(int field) {
    return false;
  }

  /**
   * The field that takes the items of a field that is a set, and a negative number for any other.
   */
  default int itemField(int field) {
    return -1;
  }

  /** Takes a text as a range of the event's UTF-8 bytes. */
  default void setUtf8(int field, byte[] bytes, int from, int length) {
    setText(field, new String(bytes, from, length, UTF_8));
  }

  void setMissing(int field);

  void setText(int field, String text);

  /** A number as it was written, so that no digit of a long id or a decimal is lost. */
  void setDecimal(int field, String literal);

  void setLong(int field, long value);

  void setDouble(int field, double value);

  /**
   * A numeric field gets the float's exact value, and a categorical one its shortest decimal form.
   */
  default void setFloat(int field, float value) {
    if (isCategory(field)) {
      setDecimal(field, NumberOutput.toString(value, true));
    } else {
      setDouble(field, value);
    }
  }

  /** A field that does not hold seconds gets the count, which is all that it can have learnt. */
  default void setDuration(int field, CountedDuration duration) {
    if (isDuration(field)) {
      setText(field, duration.toString());
    } else {
      setLong(field, duration.count());
    }
  }

  void setBoolean(int field, boolean value);

  /** The field holds something that is not one value: {@code kind} is "an array" or the like. */
  default void setStructure(int field, String kind) {
    setMissing(field);
  }
}
