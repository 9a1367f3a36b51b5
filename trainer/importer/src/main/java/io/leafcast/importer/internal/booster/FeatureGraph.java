package io.leafcast.importer.internal.booster;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/** Gathers the columns and transforms behind a source's features, and puts its trees on them. */
public final class FeatureGraph {
  private final List<Column> columns = new ArrayList<>();
  private final List<Transform> transforms = new ArrayList<>();
  private final Map<String, ImportedFeature> byName = new HashMap<>();

  /** The column, which is added if it is the first of its name. A category's value is its code. */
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

  /** Call it only once all columns are there, since slots are numbered after them. */
  int add(Transform transform) {
    transforms.add(transform);
    return columns.size() + transforms.size() - 1;
  }

  public Features features(boolean absentIsZero) {
    return new Features(columns, absentIsZero, transforms);
  }

  /** The same trees, with a split on slot i testing the i-th signal. */
  static Forest connect(Forest source, List<ImportedFeature> signals, CategoryCodes rule) {
    Map<Integer, ImportedFeature> coded = coded(source, signals, rule);
    var trees = new ArrayList<Tree>();
    for (Tree tree : source.trees()) {
      var built = new Tree.Builder();
      for (int node = 0; node < tree.size(); node++) {
        if (tree.isLeaf(node)) {
          built.leaf(tree.value(node), tree.cover(node));
          continue;
        }
        ImportedFeature signal =
            tree.kind(node) == Tree.Kind.AT_MOST
                ? signals.get(tree.slot(node))
                : requireNonNull(coded.get(tree.slot(node)));
        if (signal.isTable()) {
          splitOnCodes(tree, node, signal, built);
        } else {
          built.splitLike(tree, node, signal.slot());
        }
      }
      trees.add(built.build());
    }
    return new Forest(source.baseMargin(), trees);
  }

  /** Each feature that is split by sets, as the codes that the library would make of it. */
  private static Map<Integer, ImportedFeature> coded(
      Forest source, List<ImportedFeature> signals, CategoryCodes rule) {
    var named = new HashMap<Integer, Set<Integer>>();
    for (Tree tree : source.trees()) {
      for (int node = 0; node < tree.size(); node++) {
        if (!tree.isLeaf(node) && (tree.slot(node) < 0 || tree.slot(node) >= signals.size())) {
          throw new MalformedException("a tree splits on a feature that the model does not have");
        }
        if (!tree.isLeaf(node) && tree.kind(node) != Tree.Kind.AT_MOST) {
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
                signals
                    .get(feature)
                    .stepwise(
                        codes.stream().flatMapToDouble(rule::edges),
                        number -> Double.isNaN(number) ? number : rule.of(number))));
    return coded;
  }

  /** It lists the side with fewer codes. */
  private static void splitOnCodes(Tree tree, int node, ImportedFeature signal, Tree.Builder into) {
    var left = new BitSet();
    for (int code = 0; code < signal.codes(); code++) {
      left.set(code, goesLeft(tree, node, signal.value(code)));
    }
    boolean listsLeft = 2 * left.cardinality() <= signal.codes();
    if (!listsLeft) {
      left.flip(0, signal.codes());
    }
    into.inSet(
        signal.slot(),
        left.stream().toArray(),
        listsLeft,
        goesLeft(tree, node, signal.value(signal.codes())),
        tree.gain(node),
        tree.cover(node));
  }

  private static boolean goesLeft(Tree tree, int node, double value) {
    if (Double.isNaN(value)) {
      return tree.missingLeft(node);
    }
    return tree.kind(node) == Tree.Kind.AT_MOST
        ? value <= tree.threshold(node)
        : (Arrays.binarySearch(tree.codes(node), (int) value) >= 0)
            == (tree.kind(node) == Tree.Kind.IN_SET);
  }
}
