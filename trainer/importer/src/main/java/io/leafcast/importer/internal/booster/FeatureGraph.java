package io.leafcast.importer.internal.booster;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Collects the columns and transforms that compute a source model's features, and rewrites its
 * trees to split on their slots.
 */
public final class FeatureGraph {
  private final List<Column> columns = new ArrayList<>();
  private final List<Transform> transforms = new ArrayList<>();
  private final Map<String, ImportedFeature> byName = new HashMap<>();
  private final Map<String, Integer> arrayLengths = new HashMap<>();

  /**
   * Returns the column as a feature, and adds it if its name is new. A category's value is its
   * code.
   */
  public ImportedFeature column(Column column) {
    return byName.computeIfAbsent(
        column.name(),
        name -> {
          int slot = columns.size();
          int codes = column.cardinality();
          columns.add(column);
          return new ImportedFeature(
              this, () -> slot, codes, code -> code < codes ? code : Double.NaN);
        });
  }

  /**
   * Adds a transform and returns its slot. All columns must be added first, since the transforms'
   * slots are numbered after them.
   */
  int add(Transform transform) {
    transforms.add(transform);
    return columns.size() + transforms.size() - 1;
  }

  /** Makes the model refuse a row whose array of that name has another length. */
  public void requireLength(String array, int length) {
    arrayLengths.put(array, length);
  }

  public Features features(boolean absentIsZero) {
    return new Features(
        columns, absentIsZero, transforms, ValueRules.DEFAULT.withArrayLengths(arrayLengths));
  }

  /**
   * Rewrites the trees, so that a split on the source's feature i tests the i-th of the given
   * features.
   */
  static Forest connect(Forest source, List<ImportedFeature> features, CategoryCodes rule) {
    Map<Integer, ImportedFeature> coded = coded(source, features, rule);
    var trees = new ArrayList<Tree>();
    for (Tree tree : source.trees()) {
      var built = new Tree.Builder();
      for (int node = 0; node < tree.size(); node++) {
        if (tree.isLeaf(node)) {
          built.leaf(tree.value(node), tree.cover(node));
          continue;
        }
        ImportedFeature feature =
            tree.kind(node) == Tree.Kind.AT_MOST
                ? features.get(tree.slot(node))
                : requireNonNull(coded.get(tree.slot(node)));
        if (feature.isTable()) {
          splitOnCodes(tree, node, feature, built);
        } else {
          built.splitLike(tree, node, feature.slot());
        }
      }
      trees.add(built.build());
    }
    return new Forest(source.baseMargin(), trees);
  }

  /**
   * For each feature that has a categorical split, returns it converted to codes as the source's
   * library would convert it.
   */
  private static Map<Integer, ImportedFeature> coded(
      Forest source, List<ImportedFeature> features, CategoryCodes rule) {
    var named = new HashMap<Integer, Set<Integer>>();
    for (Tree tree : source.trees()) {
      for (int node : tree.splits().toArray()) {
        if (tree.slot(node) < 0 || tree.slot(node) >= features.size()) {
          throw new MalformedException("a tree splits on a feature that the model does not have");
        }
        if (tree.kind(node) != Tree.Kind.AT_MOST) {
          IntStream.of(tree.codes(node))
              .forEach(named.computeIfAbsent(tree.slot(node), feature -> new HashSet<>())::add);
        }
      }
    }
    var coded = new HashMap<Integer, ImportedFeature>();
    named.forEach(
        (feature, codes) ->
            coded.put(
                feature,
                features
                    .get(feature)
                    .stepwise(
                        codes.stream().flatMapToDouble(rule::edges),
                        number -> Double.isNaN(number) ? number : rule.of(number))));
    return coded;
  }

  /**
   * Adds a categorical split that sends each code the same way as the node does. It lists the side
   * with fewer codes.
   */
  private static void splitOnCodes(
      Tree tree, int node, ImportedFeature feature, Tree.Builder into) {
    var left = new BitSet();
    for (int code = 0; code < feature.codes(); code++) {
      left.set(code, tree.goesLeft(node, feature.value(code)));
    }
    boolean listsLeft = 2 * left.cardinality() <= feature.codes();
    if (!listsLeft) {
      left.flip(0, feature.codes());
    }
    into.inSet(
        feature.slot(),
        left.stream().toArray(),
        listsLeft,
        tree.goesLeft(node, feature.value(feature.codes())),
        tree.gain(node),
        tree.cover(node));
  }
}
