package io.leafcast.benchmarks.internal.kernels;

import com.microsoft.ml.lightgbm.PredictionType;
import io.github.metarank.lightgbm4j.LGBMBooster;
import io.github.metarank.lightgbm4j.LGBMException;
import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.benchmarks.internal.kernels.SourceTrees.Node;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** LightGBM's leaf indices for a matrix. */
final class LightGbmContender implements Contender {
  private static final int MISSING_IS_NAN = 8;
  private static final int DEFAULT_LEFT = 2;

  private final SourceTrees source;
  private final BenchmarkRows rows;
  private final float[] cells;
  private final LGBMBooster booster;

  LightGbmContender(SourceTrees source, BenchmarkRows rows) throws LGBMException {
    this.source = source;
    this.rows = rows;
    cells = rows.flat();
    booster = LGBMBooster.loadModelFromString(text(source, rows.width()));
  }

  /** The trees in LightGBM's own format, without the base margin. */
  static String text(SourceTrees source, int width) {
    List<Integer> features = IntStream.range(0, width).boxed().toList();
    var text =
        new StringBuilder(
            "tree\n"
                + "version=v4\n"
                + "num_class=1\n"
                + "label_index=0\n"
                + "objective=binary sigmoid:1\n"
                + "max_feature_idx="
                + (width - 1)
                + "\n"
                + line("feature_names", features, feature -> "f" + feature)
                + line("feature_infos", features, feature -> "[-1:1]"));
    for (int tree = 0; tree < source.trees().size(); tree++) {
      text.append("\nTree=" + tree + "\n" + tree(source.trees().get(tree)));
    }
    return text + "\nend of trees\n";
  }

  @Override
  public double[] run() throws LGBMException {
    return booster.predictForMat(
        cells,
        rows.count(),
        rows.width(),
        true,
        PredictionType.C_API_PREDICT_LEAF_INDEX,
        "num_threads=1");
  }

  @Override
  public double[] probabilities() throws LGBMException {
    double[] found = run();
    List<List<Integer>> leaves = source.trees().stream().map(tree -> ids(tree, true)).toList();
    return IntStream.range(0, rows.count())
        .mapToDouble(
            row ->
                source.probability(
                    tree -> leaves.get(tree).get((int) found[row * leaves.size() + tree])))
        .toArray();
  }

  private static String tree(List<Node> nodes) {
    List<Integer> leaves = ids(nodes, true);
    List<Integer> inner = ids(nodes, false);
    List<Node> splits = inner.stream().map(nodes::get).toList();
    IntUnaryOperator child = id -> nodes.get(id).isLeaf() ? ~leaves.indexOf(id) : inner.indexOf(id);
    return "num_leaves="
        + leaves.size()
        + "\nnum_cat=0\n"
        + line("split_feature", splits, Node::feature)
        + line("threshold", splits, Node::atMost)
        + line(
            "decision_type",
            splits,
            split -> MISSING_IS_NAN + (split.missingLeft() ? DEFAULT_LEFT : 0))
        + line("left_child", splits, split -> child.applyAsInt(split.left()))
        + line("right_child", splits, split -> child.applyAsInt(split.right()))
        + line("leaf_value", leaves, id -> nodes.get(id).number());
  }

  private static List<Integer> ids(List<Node> nodes, boolean leaves) {
    return IntStream.range(0, nodes.size())
        .filter(id -> nodes.get(id).isLeaf() == leaves)
        .boxed()
        .toList();
  }

  private static <T> String line(String key, List<T> items, Function<T, Object> value) {
    return items.stream()
        .map(value)
        .map(String::valueOf)
        .collect(Collectors.joining(" ", key + "=", "\n"));
  }
}
