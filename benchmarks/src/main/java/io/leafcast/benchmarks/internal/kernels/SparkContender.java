package io.leafcast.benchmarks.internal.kernels;

import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.spark.ml.classification.GBTClassificationModel;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.ml.linalg.Vectors;
import org.apache.spark.ml.regression.DecisionTreeRegressionModel;
import org.apache.spark.ml.tree.ContinuousSplit;
import org.apache.spark.ml.tree.InternalNode;
import org.apache.spark.ml.tree.LeafNode;
import org.apache.spark.ml.tree.Node;

/**
 * Spark ML's {@code predictLeaf}, called directly. Spark always sends NaN right, so each feature
 * has a second copy with −infinity in place of NaN, for the splits that send missing values left.
 */
final class SparkContender implements Contender {
  private final SourceTrees source;
  private final GBTClassificationModel model;
  private final Vector[] vectors;

  /** For each tree, XGBoost's ids of its leaves in preorder. */
  private final List<List<Integer>> leaves = new ArrayList<>();

  SparkContender(SourceTrees source, BenchmarkRows rows) {
    this.source = source;
    int width = rows.width();
    var trees = new ArrayList<DecisionTreeRegressionModel>();
    for (List<SourceTrees.Node> tree : source.trees()) {
      leaves.add(new ArrayList<>());
      trees.add(new DecisionTreeRegressionModel("tree", node(tree, 0, width), 2 * width));
    }
    model =
        new GBTClassificationModel(
            "trees", trees.toArray(DecisionTreeRegressionModel[]::new), new double[trees.size()]);
    vectors =
        Stream.of(rows.cells())
            .map(
                row ->
                    Vectors.dense(
                        IntStream.range(0, 2 * width)
                            .mapToDouble(
                                i ->
                                    i >= width && Float.isNaN(row[i - width])
                                        ? Double.NEGATIVE_INFINITY
                                        : row[i % width])
                            .toArray()))
            .toArray(Vector[]::new);
  }

  @Override
  public Vector[] run() {
    return Stream.of(vectors).map(model::predictLeaf).toArray(Vector[]::new);
  }

  @Override
  public double[] probabilities() {
    return Stream.of(run())
        .mapToDouble(row -> source.probability(tree -> leaves.get(tree).get((int) row.apply(tree))))
        .toArray();
  }

  private Node node(List<SourceTrees.Node> tree, int id, int width) {
    SourceTrees.Node own = tree.get(id);
    if (own.isLeaf()) {
      leaves.get(leaves.size() - 1).add(id);
      return new LeafNode(own.number(), 0, null);
    }
    return new InternalNode(
        0,
        0,
        0,
        node(tree, own.left(), width),
        node(tree, own.right(), width),
        new ContinuousSplit(own.feature() + (own.missingLeft() ? width : 0), own.atMost()),
        null);
  }
}
