package io.leafcast.trainer.internal.features;

import io.leafcast.model.internal.definition.Term;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * An input of the linear layer. It has one or more coefficients, and converts them to the model's
 * terms.
 */
public sealed interface LinearInput extends Serializable {
  /** The kinds of coefficient, each of which has a penalty of its own. */
  enum Group {
    NUMBERS,
    BINS,
    CATEGORIES,
    CROSSES,
    LEAVES
  }

  Group group();

  /** The count of its coefficients. */
  int width();

  /** Adds the terms for its coefficients, and returns the amount to add to the bias. */
  double addTerms(double[] coefficients, List<Term> terms);

  /**
   * A number that is clipped to its training range and then standardised. A missing value counts as
   * the center.
   */
  record Numeric(int slot, double min, double max, double center, double deviation)
      implements LinearInput {
    public double standardize(double value) {
      return Double.isNaN(value) ? 0 : (Math.max(min, Math.min(max, value)) - center) / deviation;
    }

    @Override
    public Group group() {
      return Group.NUMBERS;
    }

    @Override
    public int width() {
      return 1;
    }

    @Override
    public double addTerms(double[] coefficients, List<Term> terms) {
      double weight = coefficients[0] / deviation;
      terms.add(new Term.OnNumber(slot, weight, min, max, weight * center));
      return -weight * center;
    }
  }

  /** An indicator for each code, and a last one for missing. */
  record Codes(Group group, int slot, int cardinality) implements LinearInput {
    @Override
    public int width() {
      return cardinality + 1;
    }

    @Override
    public double addTerms(double[] coefficients, List<Term> terms) {
      terms.add(
          new Term.OnCategory(
              slot, Arrays.copyOf(coefficients, cardinality), coefficients[cardinality]));
      return 0;
    }
  }

  /**
   * The columns of sparse rows, each divided by its largest absolute value. There is one
   * coefficient for each column.
   *
   * @param min each column's minimum, which is at most 0; a column that is not part of this input
   *     has a minimum and a maximum of 0
   */
  record Sparse(double[] min, double[] max) implements LinearInput {
    public double scale(int column) {
      return Math.max(-min[column], max[column]);
    }

    public double standardize(int column, double value) {
      return Double.isNaN(value) || scale(column) == 0
          ? 0
          : Math.max(min[column], Math.min(max[column], value)) / scale(column);
    }

    @Override
    public Group group() {
      return Group.CATEGORIES;
    }

    @Override
    public int width() {
      return min.length;
    }

    @Override
    public double addTerms(double[] coefficients, List<Term> terms) {
      for (int column = 0; column < min.length; column++) {
        if (coefficients[column] != 0 && scale(column) > 0) {
          terms.add(
              new Term.OnNumber(
                  column, coefficients[column] / scale(column), min[column], max[column], 0));
        }
      }
      return 0;
    }
  }
}
