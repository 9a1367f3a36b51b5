package io.leafcast.trainer.internal.trees;

import com.fasterxml.jackson.core.json.JsonReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import io.leafcast.LeafcastException;
import io.leafcast.model.internal.Forest;
import io.leafcast.model.internal.Thresholds;
import io.leafcast.model.internal.Tree;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Turns the JSON of an XGBoost logistic tree booster into a forest that finds the same leaves. */
public final class XgboostJson {
  /** Decimals are kept whole, so that each is rounded to a float only once. */
  private static final ObjectMapper JSON =
      JsonMapper.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
          .build();

  private static final int NO_CHILD = -1;

  private XgboostJson() {}

  static JsonNode parse(byte[] json) {
    try {
      return JSON.readTree(json);
    } catch (IOException malformed) {
      throw new LeafcastException("XGBoost's model is not JSON", malformed);
    }
  }

  /**
   * The trees up to the best iteration, if the model names one.
   *
   * @param slots the slot behind each of the booster's features
   */
  public static Forest forest(byte[] json, int[] slots) {
    JsonNode learner = parse(json).required("learner");
    JsonNode trees = learner.requiredAt("/gradient_booster/model/trees");
    int count = learner.at("/attributes/best_iteration").asInt(trees.size() - 1) + 1;
    String baseScore = learner.requiredAt("/learner_model_param/base_score").asText();
    double probability = Float.parseFloat(baseScore.replace("[", "").replace("]", ""));
    return new Forest(
        StrictMath.log(probability / (1 - probability)),
        IntStream.range(0, count).mapToObj(tree -> tree(trees.required(tree), slots)).toList());
  }

  /** Walks from the root, so nodes that pruning left behind are never met. */
  private static Tree tree(JsonNode tree, int[] slots) {
    Map<Integer, int[]> categories = categories(tree);
    var built = new Tree.Builder();
    Deque<Integer> waiting = new ArrayDeque<>(List.of(0));
    while (!waiting.isEmpty()) {
      int node = waiting.pop();
      int left = at(tree, "left_children", node).asInt();
      int right = at(tree, "right_children", node).asInt();
      float condition = floatAt(tree, "split_conditions", node);
      double cover = floatAt(tree, "sum_hessian", node);
      if (left == NO_CHILD) {
        built.leaf(condition, cover);
        continue;
      }
      int slot = slots[at(tree, "split_indices", node).asInt()];
      boolean missingLeft = at(tree, "default_left", node).asBoolean();
      double gain = floatAt(tree, "loss_changes", node);
      int[] codes = categories.get(node);
      // Nothing is below -infinity, which "at most" cannot say; so that split is mirrored.
      boolean mirrored = codes == null && condition == Float.NEGATIVE_INFINITY;
      if (codes != null) {
        built.inSet(slot, codes, false, missingLeft, gain, cover);
      } else if (mirrored) {
        built.atMost(slot, Double.POSITIVE_INFINITY, !missingLeft, gain, cover);
      } else {
        built.atMost(slot, Thresholds.fromFloatLessThan(condition), missingLeft, gain, cover);
      }
      waiting.push(mirrored ? left : right);
      waiting.push(mirrored ? right : left);
    }
    return built.build();
  }

  /** For each categorical split, the codes that go right. */
  private static Map<Integer, int[]> categories(JsonNode tree) {
    var byNode = new HashMap<Integer, int[]>();
    JsonNode nodes = tree.path("categories_nodes");
    for (int split = 0; split < nodes.size(); split++) {
      int start = at(tree, "categories_segments", split).asInt();
      int size = at(tree, "categories_sizes", split).asInt();
      byNode.put(
          nodes.get(split).asInt(),
          IntStream.range(start, start + size)
              .map(i -> at(tree, "categories", i).asInt())
              .toArray());
    }
    return byNode;
  }

  private static float floatAt(JsonNode tree, String array, int index) {
    return Float.parseFloat(at(tree, array, index).asText());
  }

  private static JsonNode at(JsonNode tree, String array, int index) {
    return tree.required(array).required(index);
  }
}
