package io.leafcast.benchmarks.internal.kernels;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.importer.internal.xgboost.XgboostJson;
import io.leafcast.model.internal.math.Logistic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/** XGBoost's trees, with its own node ids, from which the other peers' models are written. */
record SourceTrees(double baseMargin, List<List<Node>> trees) {
  /**
   * A split or a leaf. In a split, a row goes left if its value is below {@code number}. In a leaf,
   * {@code number} is the leaf's value.
   */
  record Node(int left, int right, int feature, float number, boolean missingLeft) {
    boolean isLeaf() {
      return left < 0;
    }

    /**
     * Returns the equivalent threshold on floats for a library that tests "at most" and not "less
     * than".
     */
    double atMost() {
      return Math.max(-Float.MAX_VALUE, Math.nextDown(number));
    }
  }

  static SourceTrees read(Path model) throws IOException {
    JsonNode learner = SourceJson.parse(Files.readAllBytes(model)).get("learner");
    var trees = new ArrayList<List<Node>>();
    for (JsonNode tree : XgboostJson.model(learner).get("trees")) {
      trees.add(
          IntStream.range(0, tree.get("left_children").size())
              .mapToObj(
                  node ->
                      new Node(
                          tree.get("left_children").get(node).asInt(),
                          tree.get("right_children").get(node).asInt(),
                          tree.get("split_indices").get(node).asInt(),
                          Float.parseFloat(tree.get("split_conditions").get(node).asText()),
                          tree.get("default_left").get(node).asBoolean()))
              .toList());
    }
    return new SourceTrees(XgboostJson.forest(learner, 0).baseMargin(), trees);
  }

  /** Returns the probability of a row that reaches the given node in each tree. */
  double probability(IntUnaryOperator node) {
    return Logistic.probability(
        baseMargin
            + IntStream.range(0, trees.size())
                .mapToDouble(tree -> trees.get(tree).get(node.applyAsInt(tree)).number())
                .sum());
  }
}
