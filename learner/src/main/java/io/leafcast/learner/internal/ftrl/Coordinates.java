package io.leafcast.learner.internal.ftrl;

import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.Term;
import io.leafcast.model.internal.definition.Tree;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Numbers a linear layer's weights as FTRL coordinates: first the leaves, then the bias, then each
 * term's weights with one more for a missing value. It also holds the active coordinates of one
 * example at a time.
 */
final class Coordinates {
  final int size;
  final int[] active;
  final double[] values;
  int count;

  private final LinearLayer base;
  private final int[] leafOffsets;
  private final int[] termStarts;

  /** The trees that split on a monotone column. Any change of their leaves could turn it round. */
  private final BitSet frozen = new BitSet();

  Coordinates(ModelDefinition model) {
    base = model.linear();
    leafOffsets = model.forest().leafOffsets();
    termStarts = new int[base.terms().size() + 1];
    termStarts[0] = base.leafWeights().length + 1;
    for (int term = 0; term < base.terms().size(); term++) {
      termStarts[term + 1] =
          termStarts[term]
              + 1
              + (base.terms().get(term) instanceof Term.OnCategory category
                  ? category.weights().length
                  : 1);
    }
    size = termStarts[base.terms().size()];
    List<Column> columns = model.features().columns();
    int[][] sources = model.features().sources();
    for (int index = 0; index < leafOffsets.length; index++) {
      Tree tree = model.forest().trees().get(index);
      frozen.set(
          index,
          tree.splits()
              .flatMap(node -> IntStream.of(sources[tree.slot(node)]))
              .anyMatch(column -> model.provenance().isMonotone(columns.get(column).name())));
    }
    active = new int[leafOffsets.length + 1 + base.terms().size()];
    values = new double[active.length];
  }

  int bias() {
    return base.leafWeights().length;
  }

  /** Returns what the changes of the weights add to the margin of the example that is set. */
  double dot(double[] changes) {
    double sum = 0;
    for (int i = 0; i < count; i++) {
      sum += changes[active[i]] * values[i];
    }
    return sum;
  }

  /** Sums the bias and the weights of the given leaves, in a layer on the same trees. */
  double leafSum(LinearLayer layer, int[] leaves) {
    double sum = layer.bias();
    for (int tree = 0; tree < leaves.length; tree++) {
      sum += layer.leafWeights()[leafOffsets[tree] + leaves[tree]];
    }
    return sum;
  }

  /**
   * Sets the active coordinates of an example. If {@code slots} is null, only the leaves and the
   * bias are active.
   */
  void set(int[] leaves, double @Nullable [] slots) {
    count = 0;
    for (int tree = 0; tree < leaves.length; tree++) {
      if (!frozen.get(tree)) {
        add(leafOffsets[tree] + leaves[tree], 1);
      }
    }
    add(bias(), 1);
    for (int term = 0; slots != null && term < base.terms().size(); term++) {
      double value = slots[base.terms().get(term).slot()];
      if (Double.isNaN(value)) {
        add(termStarts[term + 1] - 1, 1);
      } else if (base.terms().get(term) instanceof Term.OnNumber number) {
        add(
            termStarts[term],
            Math.max(number.min(), Math.min(number.max(), value)) / scale(number));
      } else {
        add(termStarts[term] + (int) value, 1);
      }
    }
  }

  /** Returns the base layer with the learnt changes added. */
  LinearLayer changed(double[] changes) {
    var terms = new ArrayList<Term>();
    for (Term term : base.terms()) {
      int first = termStarts[terms.size()];
      double ofMissing = changes[termStarts[terms.size() + 1] - 1];
      if (term instanceof Term.OnNumber number) {
        terms.add(
            new Term.OnNumber(
                term.slot(),
                number.weight() + changes[first] / scale(number),
                number.min(),
                number.max(),
                number.missingWeight() + ofMissing));
      } else if (term instanceof Term.OnCategory category) {
        terms.add(
            new Term.OnCategory(
                term.slot(),
                changed(category.weights(), changes, first),
                category.missingWeight() + ofMissing));
      }
    }
    return new LinearLayer(
        base.bias() + changes[bias()],
        changed(base.leafWeights(), changes, 0),
        terms,
        base.termMeans());
  }

  private static double[] changed(double[] weights, double[] changes, int first) {
    return IntStream.range(0, weights.length)
        .mapToDouble(i -> weights[i] + changes[first + i])
        .toArray();
  }

  private void add(int coordinate, double value) {
    active[count] = coordinate;
    values[count++] = value;
  }

  /** A numeric feature is scaled by the largest absolute value that training saw. */
  private static double scale(Term.OnNumber number) {
    return Math.max(1e-30, Math.max(-number.min(), number.max()));
  }
}
