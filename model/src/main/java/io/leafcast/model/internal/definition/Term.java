package io.leafcast.model.internal.definition;

import io.leafcast.model.internal.math.NanMasks;
import java.io.Serializable;
import java.util.List;

/** What one slot adds to the margin. */
public sealed interface Term extends Serializable {
  /** Adds the terms to {@code start} in their order, on which the bits of the sum depend. */
  static double addAll(List<Term> terms, double start, double[] slots) {
    double sum = start;
    for (int i = 0; i < terms.size(); i++) {
      Term term = terms.get(i);
      sum += term.contribution(slots[term.slot()]);
    }
    return sum;
  }

  int slot();

  /** The addition for the slot's value, which is NaN where missing. */
  double contribution(double value);

  void validate(SlotTypes slots);

  /** The same term on another slot. */
  Term on(int other);

  /**
   * A weight on a number. The number is first held between min and max, the range seen in training,
   * so that one wild or infinite value cannot decide the score.
   */
  record OnNumber(int slot, double weight, double min, double max, double missingWeight)
      implements Term {
    @Override
    public double contribution(double value) {
      return NanMasks.select(
          NanMasks.of(value), missingWeight, weight * Math.max(min, Math.min(max, value)));
    }

    @Override
    public Term on(int other) {
      return new OnNumber(other, weight, min, max, missingWeight);
    }

    @Override
    public void validate(SlotTypes slots) {
      slots.requireNumber(slot);
      ModelChecks.finite("a number's weight or range", weight, min, max);
      ModelChecks.weights("a number's contribution", weight * min, weight * max, missingWeight);
      ModelChecks.require(min <= max, "a number's range is empty");
    }
  }

  /** A weight for each code. */
  record OnCategory(int slot, double[] weights, double missingWeight) implements Term {
    @Override
    public double contribution(double value) {
      return NanMasks.lookUp(weights, value, missingWeight);
    }

    @Override
    public Term on(int other) {
      return new OnCategory(other, weights, missingWeight);
    }

    @Override
    public void validate(SlotTypes slots) {
      ModelChecks.require(
          slots.requireCategory(slot) == weights.length,
          "a category's weights are not one for each code");
      ModelChecks.weights("a category's weight", weights);
      ModelChecks.weights("a category's weight", missingWeight);
    }
  }
}
