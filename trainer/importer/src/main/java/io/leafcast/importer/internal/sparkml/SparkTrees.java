package io.leafcast.importer.internal.sparkml;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.CategoryCodes;
import io.leafcast.importer.internal.booster.SourceBooster;
import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.Tree;
import io.leafcast.schemas.internal.bytes.MalformedException;
import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.DoubleStream;

/** Reads the trees of Spark's GBT: a row for each node, and a weight for each tree. */
final class SparkTrees {
  private static final int NUMERIC = -1;

  private SparkTrees() {}

  static SourceBooster read(SparkStage stage, Settings settings) {
    boolean classifies = stage.kind().equals("GBTClassificationModel");
    var nodes = new HashMap<Integer, Map<Integer, JsonNode>>();
    for (JsonNode row : stage.rows("data")) {
      JsonNode node = row.required("nodeData");
      nodes
          .computeIfAbsent(row.required("treeID").asInt(), tree -> new HashMap<>())
          .put(node.required("id").asInt(), node);
    }
    // Releases differ in these columns' names, but not in their order: id, metadata, weight.
    var weights = new TreeMap<Integer, Double>();
    for (JsonNode row : stage.rows("treesMetadata")) {
      List<JsonNode> cells = SourceJson.list(row, cell -> cell);
      weights.put(cells.get(0).asInt(), SourceJson.number(cells.get(2)));
    }
    if (weights.size() != stage.metadata().required("numTrees").asInt()) {
      throw new MalformedException("it does not have a weight for each tree");
    }
    // The log-odds are twice the sum of the trees.
    List<Tree> trees =
        weights.entrySet().stream()
            .limit(SourceBooster.rounds(weights.size(), weights.size(), settings))
            .map(
                tree ->
                    tree(
                        nodes.getOrDefault(tree.getKey(), new HashMap<>()),
                        (classifies ? 2 : 1) * tree.getValue()))
            .toList();
    return new SourceBooster(
        "Spark ML " + UserText.printable(stage.metadata().path("sparkVersion").asText(), 30),
        new Forest(0, trees),
        classifies ? null : "regression",
        CategoryCodes.EXACT,
        SourceBooster.Inputs.unnamed(
            "f", stage.metadata().required("numFeatures").asInt(), true, 1),
        UnaryOperator.identity());
  }

  /**
   * Builds one tree. Each node is removed as it is visited, so a cycle is reported as a missing
   * node.
   */
  private static Tree tree(Map<Integer, JsonNode> nodes, double weight) {
    var built = new Tree.Builder();
    Deque<Integer> waiting = new ArrayDeque<>(List.of(0));
    while (!waiting.isEmpty()) {
      JsonNode node = nodes.remove(waiting.pop());
      if (node == null) {
        throw new MalformedException("a tree lacks a node");
      }
      double cover = node.path("impurityStats").path(0).asDouble();
      if (node.required("leftChild").asInt() < 0) {
        built.leaf(weight * SourceJson.number(node.required("prediction")), cover);
        continue;
      }
      split(
          node.required("split"), Math.max(0, node.path("gain").asDouble()) * cover, cover, built);
      waiting.push(node.required("rightChild").asInt());
      waiting.push(node.required("leftChild").asInt());
    }
    return built.build();
  }

  /**
   * Adds a split. Spark looks a category up among the codes of the smaller side, so any other value
   * goes to the larger side.
   */
  private static void split(JsonNode split, double gain, double cover, Tree.Builder into) {
    int feature = split.required("featureIndex").asInt();
    int categories = SourceBooster.Inputs.checked(split.required("numCategories").asInt());
    double[] left = SourceJson.numbers(split.required("leftCategoriesOrThreshold"));
    if (categories == NUMERIC) {
      into.atMost(feature, left[0], false, gain, cover);
      return;
    }
    var codes = new BitSet();
    DoubleStream.of(left).forEach(code -> codes.set(Objects.checkIndex((int) code, categories)));
    boolean listsLeft = left.length <= categories / 2;
    if (!listsLeft) {
      codes.flip(0, categories);
    }
    into.inSet(feature, codes.stream().toArray(), listsLeft, !listsLeft, gain, cover);
  }
}
