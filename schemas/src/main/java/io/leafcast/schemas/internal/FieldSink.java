package io.leafcast.schemas.internal;

/**
 * Takes the values of the fields that a {@link FieldPaths} asked for, by their index there. A sink
 * throws {@link BadEventException} on a value it cannot use.
 */
public interface FieldSink {
  void setMissing(int field);

  void setText(int field, String text);

  /** A number as it was written, so that no digit of a long id or a decimal is lost. */
  void setDecimal(int field, String literal);

  void setLong(int field, long value);

  void setDouble(int field, double value);

  void setBoolean(int field, boolean value);

  /** The field holds something that is not one value: {@code kind} is "an array" or the like. */
  void setStructure(int field, String kind);
}
