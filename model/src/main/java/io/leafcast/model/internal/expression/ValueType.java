package io.leafcast.model.internal.expression;

/** The type of an expression. The model file stores their order. */
public enum ValueType {
  NUMBER("a number"),
  TEXT("text"),
  TIME("a time"),

  /** It also counts as the number 1 or 0. */
  BOOLEAN("a condition"),

  /** That of the literal, which fits anywhere. */
  NULL("null");

  private final String words;

  ValueType(String words) {
    this.words = words;
  }

  /** As a message names it. */
  public String words() {
    return words;
  }

  boolean fits(ValueType wanted) {
    return this == wanted || this == NULL || (this == BOOLEAN && wanted == NUMBER);
  }
}
