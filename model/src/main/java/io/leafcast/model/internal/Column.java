package io.leafcast.model.internal;

import java.util.List;

/** A field that the model reads. */
public sealed interface Column {
  String name();

  /** How many codes its slot can hold, or 0 where the slot holds a number. */
  int cardinality();

  /** A column of numbers. */
  record Numeric(String name) implements Column {
    @Override
    public int cardinality() {
      return 0;
    }
  }

  /** A column of categories. A value's code is its index; the last code is for unseen values. */
  record Categorical(String name, List<String> values, Unseen unseen) implements Column {
    public Categorical {
      values = List.copyOf(values);
    }

    @Override
    public int cardinality() {
      return values.size() + 1;
    }
  }

  /** What becomes of a category that training did not see. It is counted in every case. */
  enum Unseen {
    /** It is treated as a missing value. */
    MISSING,
    /** It gets the code after the last value's. */
    KEEP,
    /** The row is refused. */
    ERROR
  }
}
