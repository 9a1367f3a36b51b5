package io.leafcast.model;

import io.leafcast.model.internal.definition.Column;
import java.util.List;

/** One field that a model reads. */
public final class ModelColumn {
  /** What a column holds. Later releases may add kinds. */
  public enum Kind {
    /** Numbers, whose order matters. */
    NUMBER,
    /** Names or codes, which are only equal or different. */
    CATEGORY
  }

  private final Column column;

  ModelColumn(Column column) {
    this.column = column;
  }

  /** Returns the field's name, with dots for a nested field. */
  public String name() {
    return column.name();
  }

  /** Returns what the column holds. */
  public Kind kind() {
    return column.cardinality() > 0 ? Kind.CATEGORY : Kind.NUMBER;
  }

  /** Returns the categories that the model knows. Numbers and hashed categories have none. */
  public List<String> categories() {
    return column instanceof Column.Categorical listed ? listed.values() : List.of();
  }

  @Override
  public String toString() {
    return name() + " (" + kind() + ")";
  }
}
