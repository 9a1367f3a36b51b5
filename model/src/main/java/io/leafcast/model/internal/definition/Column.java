package io.leafcast.model.internal.definition;

import io.leafcast.model.internal.math.Hashes;
import io.leafcast.model.internal.values.Cells;
import java.io.Serializable;
import java.util.List;

/** A field that the model reads. */
public sealed interface Column extends Serializable {
  String name();

  /** Returns how many codes its slot can hold, or 0 if the slot holds a number. */
  int cardinality();

  /** The same column under another name. */
  Column named(String other);

  /**
   * A column of numbers.
   *
   * @param takesBooleans whether true and false are read as 1 and 0 instead of being refused
   */
  record Numeric(String name, boolean takesBooleans) implements Column {
    public Numeric(String name) {
      this(name, false);
    }

    @Override
    public Column named(String other) {
      return new Numeric(other, takesBooleans);
    }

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
    public Column named(String other) {
      return new Categorical(other, values, unseen);
    }

    @Override
    public int cardinality() {
      return values.size() + 1;
    }
  }

  /** A column of categories that are too many to list. A value's code is its hash. */
  record Hashed(String name, int cardinality) implements Column {
    public static final int MAX_BUCKETS = 1 << 24;

    public Hashed {
      ModelChecks.require(cardinality > 0, "a hashed column has no buckets");
      ModelChecks.atMost(cardinality, MAX_BUCKETS, "hash buckets");
    }

    @Override
    public Column named(String other) {
      return new Hashed(other, cardinality);
    }

    /** The code of a value in any spelling. Stored models depend on every bit of it. */
    public int code(String text) {
      return (int) Long.remainderUnsigned(Hashes.of(Cells.category(text)), cardinality);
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
