package io.leafcast.model.internal.definition;

import io.leafcast.internal.records.RecordType;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.model.internal.math.NanMasks;
import java.io.Serializable;
import java.util.Arrays;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** Fills one slot from earlier ones. A slot holds a number or a code, and NaN where missing. */
public sealed interface Transform extends Serializable {
  double apply(double[] slots);

  /** The slots it reads, which are also its record's first components. */
  int[] inputs();

  /** Returns a copy whose input slots are renumbered by the function. */
  default Transform moved(IntUnaryOperator slot) {
    return (Transform)
        RecordType.withFirst(this, IntStream.of(inputs()).map(slot).boxed().toArray());
  }

  /** How many codes it can give, or 0 where it gives a number. */
  default int cardinality() {
    return 0;
  }

  /** Checks it against the cardinalities of the earlier slots. Most kinds read numbers. */
  default void validate(SlotTypes earlier) {
    IntStream.of(inputs()).forEach(earlier::requireNumber);
  }

  /** A transform of one slot. */
  sealed interface OfOne extends Transform {
    int input();

    @Override
    default int[] inputs() {
      return new int[] {input()};
    }
  }

  /** A transform of two slots that hold numbers. */
  sealed interface OfTwoNumbers extends Transform {
    int left();

    int right();

    @Override
    default int[] inputs() {
      return new int[] {left(), right()};
    }
  }

  /** (x − center) × factor. */
  record Scale(int input, double center, double factor) implements OfOne {
    @Override
    public double apply(double[] slots) {
      return (slots[input] - center) * factor;
    }

    @Override
    public void validate(SlotTypes earlier) {
      earlier.requireNumber(input);
      ModelChecks.finite("a scale", center, factor);
    }
  }

  /** sign(x) × ln(1 + |x|), which compresses counts and amounts for the linear layer. */
  record SignedLog(int input) implements OfOne {
    /** Most values of such columns are small counts. */
    private static final double[] OF_COUNTS =
        IntStream.range(0, 2048).mapToDouble(Logistic::log1p).toArray();

    @Override
    public double apply(double[] slots) {
      double value = slots[input];
      long missing = NanMasks.of(value);
      double size = Math.abs(NanMasks.select(missing, 0, value));
      int count = (int) size & (OF_COUNTS.length - 1);
      double log = count == size ? OF_COUNTS[count] : Logistic.log1p(size);
      return NanMasks.select(missing, value, Math.copySign(log, value));
    }
  }

  /** The count of edges below x, as a code: bucket i ends at edge i and includes it. */
  record Buckets(int input, double[] edges) implements OfOne {
    public Buckets {
      edges = Arrays.stream(edges).map(edge -> edge + 0.0).toArray();
    }

    @Override
    public double apply(double[] slots) {
      double value = slots[input];
      return NanMasks.select(NanMasks.of(value), value, Thresholds.countBelow(edges, value));
    }

    @Override
    public int cardinality() {
      return edges.length + 1;
    }

    @Override
    public void validate(SlotTypes earlier) {
      earlier.requireNumber(input);
      ModelChecks.finite("a bucket's edge", edges);
      for (int i = 1; i < edges.length; i++) {
        ModelChecks.require(edges[i - 1] < edges[i], "bucket edges do not rise");
      }
    }
  }

  /** Maps each code to a number, as in count encoding or target encoding. */
  record Lookup(int input, double[] values, double missingValue) implements OfOne {
    @Override
    public double apply(double[] slots) {
      return NanMasks.lookUp(values, slots[input], missingValue);
    }

    @Override
    public void validate(SlotTypes earlier) {
      ModelChecks.require(
          earlier.requireCategory(input) == values.length,
          "a lookup table does not have one value for each code");
    }
  }

  /** Keeps the first {@code kept} codes, and merges all later ones into one. */
  record Pool(int input, int kept) implements OfOne {
    @Override
    public double apply(double[] slots) {
      return Math.min(slots[input], kept);
    }

    @Override
    public int cardinality() {
      return kept + 1;
    }

    @Override
    public void validate(SlotTypes earlier) {
      ModelChecks.require(
          kept >= 0 && kept < earlier.requireCategory(input), "a pool keeps unknown codes");
    }
  }

  /** Gives 1 for one code, and {@code otherValue}, which is 0 or NaN, for the others. */
  record Indicator(int input, int code, double otherValue, double missingValue) implements OfOne {
    @Override
    public double apply(double[] slots) {
      double found = slots[input];
      return Double.isNaN(found) ? missingValue : found == code ? 1 : otherValue;
    }

    @Override
    public void validate(SlotTypes earlier) {
      ModelChecks.require(
          code >= 0 && code < earlier.requireCategory(input),
          "an indicator names an unknown category");
    }
  }

  /** Turns a number from {@code low} to {@code high} into a missing value, and keeps any other. */
  record MissingBetween(int input, double low, double high) implements OfOne {
    /** Returns the transform whose range is every double that rounds to the given float. */
    public static MissingBetween around(int input, float value) {
      return new MissingBetween(
          input,
          Math.nextUp(Thresholds.fromFloatLessThan(value)),
          Thresholds.fromFloatLessThan(Math.nextUp(value)));
    }

    @Override
    public double apply(double[] slots) {
      double value = slots[input];
      return value >= low && value <= high ? Double.NaN : value;
    }
  }

  /**
   * x / divisor. A {@link Scale} cannot replace it, since multiplying by the reciprocal may differ
   * in the last bit.
   */
  record Quotient(int input, double divisor) implements OfOne {
    @Override
    public double apply(double[] slots) {
      return slots[input] / divisor;
    }

    @Override
    public void validate(SlotTypes earlier) {
      earlier.requireNumber(input);
      ModelChecks.finite("a divisor", divisor);
    }
  }

  /** Replaces one value with another, and keeps the rest. It distinguishes −0.0 from 0. */
  record Replace(int input, double from, double to) implements OfOne {
    @Override
    public double apply(double[] slots) {
      return Double.compare(slots[input], from) == 0 ? to : slots[input];
    }
  }

  /** Gives 0 if the gate slot is 0, even if the input is missing, and the input otherwise. */
  record Gate(int input, int gate) implements Transform {
    @Override
    public double apply(double[] slots) {
      return slots[gate] == 0 ? 0 : slots[input];
    }

    @Override
    public int[] inputs() {
      return new int[] {input, gate};
    }
  }

  /** One number times another. */
  record Product(int left, int right) implements OfTwoNumbers {
    @Override
    public double apply(double[] slots) {
      return slots[left] * slots[right];
    }
  }

  /**
   * One number divided by another, or missing where that is 0. Both are first rounded to floats, as
   * the trees' other inputs are, so that a value gives the same ratio in either width.
   */
  record Ratio(int left, int right) implements OfTwoNumbers {
    @Override
    public double apply(double[] slots) {
      double divisor = (float) slots[right];
      return divisor == 0 ? Double.NaN : (float) slots[left] / divisor;
    }
  }

  /** left − factor × right, with both rounded as for a {@link Ratio}. */
  record Difference(int left, int right, double factor) implements OfTwoNumbers {
    @Override
    public double apply(double[] slots) {
      return (float) slots[left] - factor * (float) slots[right];
    }

    @Override
    public void validate(SlotTypes earlier) {
      OfTwoNumbers.super.validate(earlier);
      ModelChecks.finite("a difference's factor", factor);
    }
  }

  /**
   * A code for each listed combination of categories, and a last one for all others.
   *
   * @param radices each input's cardinality plus one, since missing is a value here too
   * @param keys the combinations in ascending order, as mixed-radix numbers with one digit for each
   *     input
   */
  record Cross(int[] inputs, int[] radices, long[] keys) implements Transform {
    public long key(double[] slots) {
      long key = 0;
      for (int i = 0; i < inputs.length; i++) {
        double code = slots[inputs[i]];
        key = key * radices[i] + (int) NanMasks.select(NanMasks.of(code), radices[i] - 1, code);
      }
      return key;
    }

    @Override
    public double apply(double[] slots) {
      int found = Arrays.binarySearch(keys, key(slots));
      return found < 0 ? keys.length : found;
    }

    @Override
    public Transform moved(IntUnaryOperator slot) {
      return new Cross(Arrays.stream(inputs).map(slot).toArray(), radices, keys);
    }

    @Override
    public int cardinality() {
      return keys.length + 1;
    }

    @Override
    public void validate(SlotTypes earlier) {
      ModelChecks.require(
          inputs.length > 0 && inputs.length == radices.length, "a cross does not fit its inputs");
      for (int i = 0; i < inputs.length; i++) {
        ModelChecks.require(
            earlier.requireCategory(inputs[i]) + 1 == radices[i],
            "a cross does not fit its inputs");
      }
      for (int i = 1; i < keys.length; i++) {
        ModelChecks.require(keys[i - 1] < keys[i], "a cross's combinations do not rise");
      }
    }
  }
}
