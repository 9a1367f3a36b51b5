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
    CATEGORY,
    /** Dates or times, as text, as epoch numbers or as objects of {@code java.time}. */
    TIME,
    /** A set of words, as a collection or as one text such as a|b|c. */
    TAGS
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
    if (column instanceof Column.Time || column instanceof Column.Tags) {
      return column instanceof Column.Time ? Kind.TIME : Kind.TAGS;
    }
    return column.cardinality() > 0 || column instanceof Column.Text ? Kind.CATEGORY : Kind.NUMBER;
  }

  /** Returns the categories that the model knows. Hashed categories and other kinds have none. */
  public List<String> categories() {
    return column instanceof Column.Categorical listed ? listed.values() : List.of();
  }

  @Override
  public String toString() {
    return name() + " (" + kind() + ")";
  }
}
