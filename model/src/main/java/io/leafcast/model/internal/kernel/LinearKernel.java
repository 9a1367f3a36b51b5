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

  private final Term[] terms;

  /** For each column, a term that adds nothing while it is absent. Empty for a narrow model. */
  private final int[] skippableTermOf;

  private final int[] others;

  LinearKernel(List<Term> all, Features features) {
    terms = all.toArray(Term[]::new);
    skippableTermOf =
        new int[features.absentIsZero() && terms.length > WIDE ? features.columns().size() : 0];
    Arrays.fill(skippableTermOf, NONE);
    IntStream.Builder rest = IntStream.builder();
    for (int i = 0; i < terms.length; i++) {
      int slot = terms[i].slot();
      if (slot < skippableTermOf.length
          && skippableTermOf[slot] == NONE
          && terms[i] instanceof Term.OnNumber
          && terms[i].contribution(0) == 0) {
        skippableTermOf[slot] = i;
      } else {
        rest.add(i);
      }
    }
    others = rest.build().toArray();
  }

  int[] newBuffer() {
    return new int[skippableTermOf.length == 0 ? 0 : terms.length];
  }

  double addAll(double start, double[] slots) {
    double sum = start;
    for (Term term : terms) {
      sum += contribution(term, slots);
    }
    return sum;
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
      sum += contribution(terms[buffer[i]], slots);
    }
    return sum;
  }

  /** One test of the kind serves both calls. */
  private static double contribution(Term term, double[] slots) {
    return term instanceof Term.OnNumber number
        ? number.contribution(slots[number.slot()])
        : term.contribution(slots[term.slot()]);
  }
}
