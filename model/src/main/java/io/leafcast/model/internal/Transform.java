package io.leafcast.model.internal;

import java.util.Arrays;

/** Fills one slot from earlier ones. A slot holds a number or a code, and NaN where missing. */
public sealed interface Transform {
  double apply(double[] slots);

  /** The slots it reads. */
  int[] inputs();

  /** How many codes it can give, or 0 where it gives a number. */
  default int cardinality() {
    return 0;
  }

  /** Checks it against the cardinalities of the earlier slots. */
  void validate(Slots earlier);

  /** (x − center) × factor. */
  record Scale(int input, double center, double factor) implements Transform {
    @Override
    public double apply(double[] slots) {
      return (slots[input] - center) * factor;
    }

    @Override
    public int[] inputs() {
      return new int[] {input};
    }

    @Override
    public void validate(Slots earlier) {
      earlier.requireNumber(input);
      Checks.finite("a scale", center, factor);
    }
  }

  /** sign(x) × ln(1 + |x|), which tames counts and amounts for the linear layer. */
  record SignedLog(int input) implements Transform {
    @Override
    public double apply(double[] slots) {
      return Math.copySign(Logistic.log1p(Math.abs(slots[input])), slots[input]);
    }

    @Override
    public int[] inputs() {
      return new int[] {input};
    }

    @Override
    public void validate(Slots earlier) {
      earlier.requireNumber(input);
    }
  }

  /** The count of edges below x, as a code: bucket i ends at edge i and includes it. */
  record Buckets(int input, double[] edges) implements Transform {
    public Buckets {
      edges = Arrays.stream(edges).map(edge -> edge + 0.0).toArray();
    }

    @Override
    public double apply(double[] slots) {
      double value = slots[input];
      return Double.isNaN(value) ? value : Thresholds.countBelow(edges, value);
    }

    @Override
    public int[] inputs() {
      return new int[] {input};
    }

    @Override
    public int cardinality() {
      return edges.length + 1;
    }

    @Override
    public void validate(Slots earlier) {
      earlier.requireNumber(input);
      Checks.finite("a bucket's edge", edges);
      for (int i = 1; i < edges.length; i++) {
        Checks.require(edges[i - 1] < edges[i], "bucket edges do not rise");
      }
    }
  }

  /** A number for each code, such as a category's count or its rate of positives. */
  record Lookup(int input, double[] values, double missingValue) implements Transform {
    @Override
    public double apply(double[] slots) {
      double code = slots[input];
      return Double.isNaN(code) ? missingValue : values[(int) code];
    }

    @Override
    public int[] inputs() {
      return new int[] {input};
    }

    @Override
    public void validate(Slots earlier) {
      Checks.require(
          earlier.requireCategory(input) == values.length,
          "a lookup table does not have one value for each code");
    }
  }
}
