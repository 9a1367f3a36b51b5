package io.leafcast.model.internal.kernel;

import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Tree;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** One split of a forest, while a kernel is being laid out. {@code index} is its tree's. */
record Split(Tree tree, int index, int node) {
  static Map<Integer, List<Split>> bySlot(Forest forest) {
    var splits = new TreeMap<Integer, List<Split>>();
    for (int index = 0; index < forest.trees().size(); index++) {
      Tree tree = forest.trees().get(index);
      for (int node : tree.splits().toArray()) {
        splits
            .computeIfAbsent(tree.slot(node), slot -> new ArrayList<>())
            .add(new Split(tree, index, node));
      }
    }
    return splits;
  }

  /** Returns the splits' distinct finite thresholds, in ascending order. */
  static double[] thresholds(List<Split> splits) {
    return splits.stream()
        .mapToDouble(Split::threshold)
        .filter(Double::isFinite)
        .sorted()
        .distinct()
        .toArray();
  }

  double threshold() {
    return tree.threshold(node);
  }

  boolean missingLeft() {
    return tree.missingLeft(node);
  }

  /** Its codes in ascending order, and {@code missing} too if missing values go the same way. */
  int[] codesWith(int missing) {
    int[] codes = tree.codes(node);
    if (missingLeft() == listsLeft()) {
      codes = Arrays.copyOf(codes, codes.length + 1);
      codes[codes.length - 1] = missing;
    }
    return codes;
  }

  /** Whether the codes are those that go left. */
  boolean listsLeft() {
    return tree.kind(node) == Tree.Kind.IN_SET;
  }
}
