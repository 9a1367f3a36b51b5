package io.leafcast.model.internal.expression;

import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.AmountFormat;
import java.io.Serializable;

/**
 * A field that a formula reads, and how it is written. Only what belongs to its type counts.
 *
 * @param keepsNa whether "NA" is text, and not a missing value
 */
public record Operand(
    String name, ValueType type, AmountFormat amounts, TimeFormat times, boolean keepsNa)
    implements Serializable {
  public static Operand number(String name, AmountFormat format) {
    return new Operand(name, ValueType.NUMBER, format, TimeFormat.INFERRED, false);
  }

  public static Operand text(String name, boolean keepsNa) {
    return new Operand(name, ValueType.TEXT, AmountFormat.PLAIN, TimeFormat.INFERRED, keepsNa);
  }

  public static Operand time(String name, TimeFormat format) {
    return new Operand(name, ValueType.TIME, AmountFormat.PLAIN, format, false);
  }
}
