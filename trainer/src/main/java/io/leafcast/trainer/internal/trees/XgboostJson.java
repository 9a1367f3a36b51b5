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

/** Turns the JSON of an XGBoost tree booster into a forest that finds the same leaves. */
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
    JsonNode booster = learner.required("gradient_booster");
    // DART wraps a gbtree until XGBoost 3.3, and from then on is one.
    JsonNode model = (booster.has("gbtree") ? booster.get("gbtree") : booster).required("model");
    JsonNode weights =
        booster.has("weight_drop") ? booster.get("weight_drop") : model.path("weight_drop");
    JsonNode trees = model.required("trees");
    JsonNode best = learner.at("/attributes/best_iteration");
    int inARound = model.at("/gbtree_model_param/num_parallel_tree").asInt(1);
    int count = best.isMissingNode() ? trees.size() : (best.asInt() + 1) * inARound;
    return new Forest(
        baseMargin(learner),
        IntStream.range(0, count)
            .mapToObj(
                tree ->
                    tree(
                        trees.required(tree),
                        slots,
                        Float.parseFloat(weights.path(tree).asText("1"))))
            .toList());
  }

  /** A logistic objective keeps its base score as a probability. */
  private static double baseMargin(JsonNode learner) {
    String text = learner.requiredAt("/learner_model_param/base_score").asText();
    double score = Float.parseFloat(text.replace("[", "").replace("]", ""));
    return learner.at("/objective/name").asText("binary:logistic").endsWith(":logistic")
        ? StrictMath.log(score / (1 - score))
        : score;
  }

  /** Walks from the root, so nodes that pruning left behind are never met. */
  private static Tree tree(JsonNode tree, int[] slots, double weight) {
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
        built.leaf(weight * condition, cover);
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
