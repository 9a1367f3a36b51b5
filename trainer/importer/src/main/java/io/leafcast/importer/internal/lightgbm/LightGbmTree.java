package io.leafcast.importer.internal.lightgbm;

import io.leafcast.importer.internal.booster.ImportedFeature;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One of LightGBM's trees: arrays over its splits, where a negative child is the inverse of a leaf.
 */
final class LightGbmTree {
  /** LightGBM reads every number of at most this size as 0. */
  private static final double ZERO = 1e-35f;

  private static final int CATEGORICAL = 1;
  private static final int DEFAULT_LEFT = 2;
  private static final int MISSING_SHIFT = 2;
  private static final int MISSING_NONE = 0;
  private static final int MISSING_ZERO = 1;

  private final Map<String, String> lines;
  private final Map<String, double[]> arrays = new HashMap<>();
  private final int features;

  LightGbmTree(Map<String, String> lines, int features) {
    this.lines = lines;
    this.features = features;
  }

  /** Each feature twice: as it is, and then for the splits to which zero is missing. */
  static List<ImportedFeature> view(List<ImportedFeature> features) {
    var zeroIsMissing = new Transform.MissingBetween(0, -ZERO, ZERO);
    return Stream.concat(
            features.stream(), features.stream().map(feature -> feature.after(zeroIsMissing)))
        .toList();
  }

  /** With each leaf's value times the factor. */
  Tree build(double factor) {
    var built = new Tree.Builder();
    var met = new BitSet();
    Deque<Integer> waiting = new ArrayDeque<>(List.of(at("num_leaves", 0) > 1 ? 0 : ~0));
    while (!waiting.isEmpty()) {
      int node = waiting.pop();
      if (node < 0) {
        built.leaf(factor * at("leaf_value", ~node), orZero("leaf_count", ~node));
        continue;
      }
      split(node, built);
      if (met.get(node)) {
        throw new MalformedException("a tree reaches its split " + node + " twice");
      }
      met.set(node);
      waiting.push((int) at("right_child", node));
      waiting.push((int) at("left_child", node));
    }
    return built.build();
  }

  private void split(int node, Tree.Builder into) {
    int feature = (int) at("split_feature", node);
    if (feature >= features) {
      throw new MalformedException("a tree splits on a feature that the model does not have");
    }
    int decision = (int) at("decision_type", node);
    double threshold = at("threshold", node);
    double gain = orZero("split_gain", node);
    double cover = orZero("internal_count", node);
    if ((decision & CATEGORICAL) != 0) {
      into.inSet(feature, codes((int) threshold), true, false, gain, cover);
      return;
    }
    int missing = decision >> MISSING_SHIFT & 3;
    boolean missingLeft = missing == MISSING_NONE ? threshold >= 0 : (decision & DEFAULT_LEFT) != 0;
    double aroundZero = threshold < 0 ? Math.nextDown(-ZERO) : ZERO;
    into.atMost(
        feature + (missing == MISSING_ZERO ? features : 0),
        Math.abs(threshold) <= ZERO ? aroundZero : threshold,
        missingLeft,
        gain,
        cover);
  }

  /** A set is some words of 32 bits. */
  private int[] codes(int set) {
    int first = (int) at("cat_boundaries", set);
    int end = (int) at("cat_boundaries", set + 1);
    return IntStream.range(first, end)
        .flatMap(
            word ->
                BitSet.valueOf(new long[] {(long) at("cat_threshold", word)}).stream()
                    .map(bit -> (word - first) * Integer.SIZE + bit))
        .toArray();
  }

  private double at(String key, int index) {
    double[] array = array(key);
    if (index < 0 || index >= array.length || Double.isNaN(array[index])) {
      throw new MalformedException("a tree's " + key + " has no number at place " + (index + 1));
    }
    return array[index];
  }

  /** For what only describes the training. */
  private double orZero(String key, int index) {
    return index < array(key).length && Double.isFinite(array(key)[index]) ? array(key)[index] : 0;
  }

  private double[] array(String key) {
    return arrays.computeIfAbsent(
        key,
        same ->
            Stream.of(lines.getOrDefault(key, "").split(" ")).mapToDouble(Cells::number).toArray());
  }
}
