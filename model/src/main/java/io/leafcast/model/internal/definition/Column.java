package io.leafcast.model.internal.definition;

import io.leafcast.internal.records.RecordType;
import io.leafcast.model.internal.expression.Operand;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.values.AmountFormat;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.KeyRule;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.io.Serializable;
import java.time.LocalDateTime;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A field that the model reads, or a number that is {@link Derived} from fields as they are read.
 */
public sealed interface Column extends Serializable {
  String name();

  /** The column that reads an operand, for a row that has none of its name. */
  static Column of(Operand operand) {
    return switch (operand.type()) {
      case TEXT -> new Text(operand.name(), operand.keepsNa(), null);
      case TIME -> new Time(operand.name(), operand.times(), false);
      default -> new Numeric(operand.name(), true, operand.amounts());
    };
  }

  /** Returns how many codes its slot can hold, or 0 if the slot holds a number. */
  default int cardinality() {
    return 0;
  }

  /** The same column under another name, which is every kind's first component. */
  default Column named(String other) {
    return (Column) RecordType.withFirst(this, other);
  }

  /**
   * A column of numbers.
   *
   * @param takesBooleans whether true and false are read as 1 and 0 instead of being refused
   */
  record Numeric(String name, boolean takesBooleans, AmountFormat format) implements Column {
    public Numeric(String name, boolean takesBooleans) {
      this(name, takesBooleans, AmountFormat.PLAIN);
    }

    public Numeric(String name) {
      this(name, false);
    }
  }

  /**
   * A column of times. Its slot holds milliseconds since 1970.
   *
   * @param isFeature whether training may learn from the instant, and not only from what is derived
   */
  record Time(String name, TimeFormat format, boolean isFeature) implements Column {
    public Time {
      try {
        format.formatter();
      } catch (IllegalArgumentException invalid) {
        throw new MalformedException("a time's pattern is not valid");
      }
    }
  }

  /** A set of words, in one text or as an array. Its slot counts those that have a {@link Tag}. */
  record Tags(String name, char separator) implements Column {}

  /**
   * A field that is kept as text, as a history's key or a formula's operand is. Its slot holds 0.
   *
   * @param rule null before the third edition of the value rules
   */
  record Text(String name, boolean keepsNa, @Nullable KeyRule rule) implements Column {}

  /** No row has a field of its name, which is only for showing. */
  sealed interface Derived extends Column {
    /** The earlier columns that it is made of. */
    int[] inputs();

    @Override
    default Column named(String other) {
      return this;
    }
  }

  /** 1 where a column of {@link Tags} has the word, and else 0. */
  record Tag(String name, int input, String word) implements Derived {
    @Override
    public int[] inputs() {
      return new int[] {input};
    }
  }

  /** One part of a {@link Time}, on the clock of the model's zone. */
  record TimePart(String name, int input, Part part) implements Derived {
    @Override
    public int[] inputs() {
      return new int[] {input};
    }
  }

  /** The seconds from one {@link Time} to another. */
  record Interval(String name, int from, int to) implements Derived {
    @Override
    public int[] inputs() {
      return new int[] {from, to};
    }
  }

  /** The parts of a time. The model file stores their order. */
  enum Part {
    /** From 0 to 23. */
    HOUR,
    /** From 1 for Monday to 7. */
    WEEKDAY,
    /** Of the month. */
    DAY,
    MONTH;

    public int of(LocalDateTime time) {
      return switch (this) {
        case HOUR -> time.getHour();
        case WEEKDAY -> time.getDayOfWeek().getValue();
        case DAY -> time.getDayOfMonth();
        case MONTH -> time.getMonthValue();
      };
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

  /**
   * A column of categories that are too many to list. A value's code is its hash.
   *
   * @param rule null before the third edition of the value rules
   */
  record Hashed(String name, int cardinality, @Nullable KeyRule rule) implements Column {
    public static final int MAX_BUCKETS = 1 << 24;

    public Hashed {
      ModelChecks.require(cardinality > 0, "a hashed column has no buckets");
      ModelChecks.atMost(cardinality, MAX_BUCKETS, "hash buckets");
    }

    public Hashed(String name, int cardinality) {
      this(name, cardinality, null);
    }

    /** The code of a value in any spelling. Stored models depend on every bit of it. */
    public int code(String text) {
      String plain = Cells.category(rule == null ? text : rule.spell(text));
      return (int) Long.remainderUnsigned(Hashes.of(plain), cardinality);
    }
  }

  /**
   * What becomes of a category that training did not see. It is counted in every case. The model
   * file stores their order.
   */
  enum Unseen {
    /** It is treated as a missing value. */
    MISSING,
    /** It gets the code after the last value's. */
    KEEP,
    /** The row is refused. */
    ERROR
  }
}
