package io.leafcast.model.internal.kernel;

import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Term;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Sums a linear layer's terms in their order. If absent means zero, most terms on absent columns
 * add exactly 0. Skipping those changes no bit of the sum, and the cost of a sparse row then
 * depends only on the columns that it has.
 */
final class LinearKernel {
  /** With fewer terms, looking for the ones to leave out costs more than adding them. */
  private static final int WIDE = 256;

  private static final int NONE = -1;

  private final List<Term> terms;

  /** For each column, a term that adds nothing while it is absent. Empty for a narrow model. */
  private final int[] skippableTermOf;

  private final int[] others;

  LinearKernel(List<Term> all, Features features) {
    terms = all;
    skippableTermOf =
        new int[features.absentIsZero() && terms.size() > WIDE ? features.columns().size() : 0];
    Arrays.fill(skippableTermOf, NONE);
    IntStream.Builder rest = IntStream.builder();
    for (int i = 0; i < terms.size(); i++) {
      int slot = terms.get(i).slot();
      if (slot < skippableTermOf.length
          && skippableTermOf[slot] == NONE
          && terms.get(i) instanceof Term.OnNumber
          && terms.get(i).contribution(0) == 0) {
        skippableTermOf[slot] = i;
      } else {
        rest.add(i);
      }
    }
    others = rest.build().toArray();
  }

  int[] newBuffer() {
    return new int[skippableTermOf.length == 0 ? 0 : terms.size()];
  }

  double addAll(double start, double[] slots) {
    return Term.addAll(terms, start, slots);
  }

  double add(double start, double[] slots, int[] present, int presentCount, int[] buffer) {
    if (skippableTermOf.length == 0) {
      return addAll(start, slots);
    }
    int count = others.length;
    System.arraycopy(others, 0, buffer, 0, count);
    for (int i = 0; i < presentCount; i++) {
      if (skippableTermOf[present[i]] != NONE) {
        buffer[count++] = skippableTermOf[present[i]];
      }
    }
    Arrays.sort(buffer, 0, count);
    double sum = start;
    for (int i = 0; i < count; i++) {
      Term term = terms.get(buffer[i]);
      sum += term.contribution(slots[term.slot()]);
    }
    return sum;
  }
}
