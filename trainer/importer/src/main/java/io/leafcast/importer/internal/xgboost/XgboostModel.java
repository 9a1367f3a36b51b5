package io.leafcast.importer.internal.xgboost;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.data.internal.settings.ScoringSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.CategoryCodes;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.importer.internal.booster.ImportedFeature;
import io.leafcast.importer.internal.booster.SourceBooster;
import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.importer.internal.files.UnsupportedSourceException;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Forest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Reads an XGBoost model's objective, features and rounds. {@link XgboostJson} reads its trees. */
public final class XgboostModel {
  private static final Set<String> CLASSIFIERS =
      Set.of("binary:logistic", "reg:logistic", "binary:logitraw");

  private XgboostModel() {}

  /**
   * Reads the model. {@code stopsEarly} says whether the source predicts with only the rounds up to
   * its best iteration.
   */
  public static SourceBooster read(
      JsonNode document, boolean stopsEarly, Settings settings, ProgressListener listener) {
    JsonNode learner = document.required("learner");
    if (learner.has("learner_train_param") && learner.findValue("trees") == null) {
      throw new UnsupportedSourceException(
          "is XGBoost's configuration, which has no trees; give the file that save_model writes");
    }
    requireOneOutput(learner);
    int[] version = SourceJson.wholes(document.path("version"));
    XgboostRounds rounds = XgboostRounds.of(document, version, settings, listener);
    int kept =
        SourceBooster.rounds(rounds.count(), stopsEarly ? rounds.best() : rounds.count(), settings);
    Forest forest = XgboostJson.forest(learner, rounds.treesInFirst(kept));
    if (rounds.best() < rounds.count() && !settings.has(ImportSettings.ROUNDS)) {
      listener.note(earlyStopping(rounds, stopsEarly));
    }
    String objective = learner.requiredAt("/objective/name").asText();
    if (settings.has(ImportSettings.BASE_MARGIN)) {
      // XGBoost ignores its base score wherever a base margin is given.
      forest = new Forest(settings.get(ImportSettings.BASE_MARGIN), forest.trees());
    } else if (objective.equals("binary:logitraw")
        && version.length > 0
        && Arrays.compare(version, new int[] {1, 3, 1}) < 0) {
      // Until then, this objective too kept its base score as a probability.
      forest =
          new Forest(
              StrictMath.log(forest.baseMargin() / (1 - forest.baseMargin())), forest.trees());
    }
    double missing = wrapperParameters(learner).path("missing").asDouble(Double.NaN);
    return new SourceBooster(
        ("XGBoost "
                + IntStream.of(version)
                    .mapToObj(Integer::toString)
                    .collect(Collectors.joining(".")))
            .strip(),
        forest,
        givesLogOdds(objective, XgboostJson.classes(learner), settings) ? null : objective,
        CategoryCodes.OF_FLOAT,
        inputs(learner, version, settings),
        missingAt(missing, settings, listener));
  }

  /**
   * Returns the view that treats the booster's own missing value as missing, unless the user names
   * another value.
   */
  public static UnaryOperator<List<ImportedFeature>> missingAt(
      double value, Settings settings, ProgressListener listener) {
    if (Double.isNaN(value) || settings.has(ScoringSettings.MISSING)) {
      return UnaryOperator.identity();
    }
    listener.note("The value " + Parsers.plain(value) + " counts as missing, as in the source");
    return features -> features.stream().map(feature -> feature.missingAt(value)).toList();
  }

  /** The scikit-learn wrapper of XGBoost 1.x keeps its own parameters in an attribute. */
  static JsonNode wrapperParameters(JsonNode learner) {
    return SourceJson.parse(learner.at("/attributes/scikit_learn").asText("{}").getBytes(UTF_8));
  }

  private static String earlyStopping(XgboostRounds rounds, boolean stopsEarly) {
    return "Early stopping: best_iteration is "
        + (rounds.best() - 1)
        + (stopsEarly
            ? ", so "
                + rounds.treesInFirst(rounds.best())
                + " trees are kept, of "
                + rounds.count()
                + " rounds; --source-rounds "
                + rounds.count()
                + " keeps all"
            : ", but the source predicts with all "
                + rounds.count()
                + " rounds, so all are kept; --source-rounds "
                + rounds.best()
                + " stops there");
  }

  private static boolean givesLogOdds(String objective, int classes, Settings settings) {
    boolean declared = ImportSettings.declaresLogOdds(settings);
    if (declared && objective.matches("count:poisson|reg:(gamma|tweedie)|survival:.*")) {
      throw new WrongCallException(
          "--log-odds does not go with the objective "
              + UserText.printable(objective, 60)
              + ", whose raw score is the logarithm of an amount; leave it out");
    }
    return declared
        || (classes == 2 ? objective.startsWith("multi:") : CLASSIFIERS.contains(objective));
  }

  private static void requireOneOutput(JsonNode learner) {
    JsonNode shape = learner.required("learner_model_param");
    if (shape.path("num_class").asInt() > 2) {
      throw UnsupportedSourceException.multiclass(shape.get("num_class").asText());
    }
    if (shape.path("num_target").asInt() > 1) {
      throw new UnsupportedSourceException(
          "has "
              + shape.get("num_target").asInt()
              + " targets, and a Leafcast model has one; train a model for each");
    }
    if (learner.at("/gradient_booster/name").asText().equals("gblinear")) {
      throw new UnsupportedSourceException(
          "is a gblinear model, which has no trees; train it with the booster gbtree or dart");
    }
    if (XgboostJson.model(learner).at("/trees/0/tree_param/size_leaf_vector").asInt() > 1) {
      throw new UnsupportedSourceException(
          "has a vector in each leaf; train it with binary:logistic, or without multi_strategy");
    }
  }

  private static SourceBooster.Inputs inputs(JsonNode learner, int[] version, Settings settings) {
    int count =
        SourceBooster.Inputs.checked(
            learner.requiredAt("/learner_model_param/num_feature").asInt());
    JsonNode names = learner.path("feature_names");
    var categories = new XgboostCategories(XgboostJson.model(learner).at("/cats/enc"), version);
    var splitBySets = new HashSet<Integer>();
    for (JsonNode tree : XgboostJson.model(learner).get("trees")) {
      tree.path("categories_nodes")
          .forEach(
              node ->
                  splitBySets.add(tree.required("split_indices").required(node.asInt()).asInt()));
    }
    var features = new ArrayList<SourceBooster.Feature>();
    for (int index = 0; index < count; index++) {
      String name = names.path(index).asText("f" + index);
      String type = learner.path("feature_types").path(index).asText();
      features.add(
          new SourceBooster.Feature(
              name,
              type.equals("c") || splitBySets.contains(index),
              type.equals("i"),
              categories.of(index)));
    }
    boolean named = !names.isEmpty();
    return new SourceBooster.Inputs(
        features, named, false, 0, categories.demands(features, named, settings));
  }
}
