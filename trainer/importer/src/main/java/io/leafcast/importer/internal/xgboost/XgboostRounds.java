package io.leafcast.importer.internal.xgboost;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.importer.internal.files.SourceJson;
import io.leafcast.importer.internal.files.UnsupportedSourceException;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * How an XGBoost model's trees fall into rounds.
 *
 * @param ends for each count of rounds from 0 on, the count of their trees
 */
record XgboostRounds(JsonNode learner, int[] ends) {
  private static final int[] RECORDS_PARALLEL_TREES = {1, 6};

  /** The rounds as the file records them, and else of one tree for each class. */
  static XgboostRounds of(JsonNode document) {
    JsonNode learner = document.required("learner");
    int[] ends = SourceJson.wholes(XgboostJson.model(learner).path("iteration_indptr"));
    return ends.length > 0 && ends[ends.length - 1] == trees(learner)
        ? new XgboostRounds(learner, ends)
        : even(learner, recordedParallelTrees(document).orElse(1));
  }

  /** The same, but where an old file does not record them and it matters, finds them out. */
  static XgboostRounds of(
      JsonNode document, int[] version, Settings settings, ProgressListener listener) {
    JsonNode learner = document.required("learner");
    Optional<Integer> given = settings.find(ImportSettings.PARALLEL_TREES);
    Optional<Integer> recorded = recordedParallelTrees(document);
    if (given.isPresent()) {
      requireAgreement(given.get(), recorded, trees(learner) / XgboostJson.classes(learner));
      return recorded.isPresent() ? of(document) : even(learner, given.get());
    }
    boolean matters =
        settings.has(ImportSettings.ROUNDS) || learner.path("attributes").has("best_iteration");
    if (recorded.isPresent() || !matters || Arrays.compare(version, RECORDS_PARALLEL_TREES) >= 0) {
      return of(document);
    }
    int shown = FirstRound.size(learner).orElse(0);
    if (shown == 0 && mayHaveSeveralInARound(learner, settings)) {
      throw new UnsupportedSourceException(
          "is from XGBoost before 1.6, which does not record how many trees a round has; pass"
              + " --parallel-trees N with its num_parallel_tree, which is 1 unless you set it");
    }
    if (shown > 1) {
      listener.note(
          "A round has "
              + shown
              + " trees, as their sums of hessians show; if not, pass --parallel-trees N");
    }
    return even(learner, Math.max(1, shown));
  }

  /** Whether the trees can be split into longer rounds, and still make as many as are kept. */
  private static boolean mayHaveSeveralInARound(JsonNode learner, Settings settings) {
    XgboostRounds single = even(learner, 1);
    int kept = Math.max(1, settings.find(ImportSettings.ROUNDS).orElseGet(single::best));
    return IntStream.rangeClosed(2, single.count() / kept)
        .anyMatch(size -> single.count() % size == 0);
  }

  int count() {
    return ends.length - 1;
  }

  /** The count of rounds up to the best iteration, or of all if none is recorded. */
  int best() {
    JsonNode best = learner.at("/attributes/best_iteration");
    return best.isMissingNode() ? count() : Math.min(count(), best.asInt() + 1);
  }

  int treesInFirst(int rounds) {
    return ends[rounds];
  }

  private static int trees(JsonNode learner) {
    return XgboostJson.model(learner).required("trees").size();
  }

  private static XgboostRounds even(JsonNode learner, int parallelTrees) {
    long size = (long) parallelTrees * XgboostJson.classes(learner);
    int trees = trees(learner);
    return new XgboostRounds(
        learner,
        LongStream.rangeClosed(0, (trees + size - 1) / size)
            .mapToInt(rounds -> (int) Math.min(trees, rounds * size))
            .toArray());
  }

  private static void requireAgreement(int given, Optional<Integer> recorded, int treesOfAClass) {
    if (recorded.isPresent() ? recorded.get() != given : treesOfAClass % given != 0) {
      throw new WrongCallException(
          "--parallel-trees is "
              + given
              + recorded
                  .map(own -> ", but the source records " + own + "; leave it out")
                  .orElse(
                      ", which does not divide the source's "
                          + treesOfAClass
                          + " trees; give its num_parallel_tree"));
    }
  }

  /**
   * Returns the trees that a class has in a round. From XGBoost 1.6 it is a parameter of the model.
   * Before, it shows only in the order of several classes' trees, in what early stopping or a
   * wrapper left among the attributes, or in the configuration of a snapshot.
   */
  private static Optional<Integer> recordedParallelTrees(JsonNode document) {
    JsonNode learner = document.required("learner");
    JsonNode model = XgboostJson.model(learner);
    JsonNode attributes = learner.path("attributes");
    long leading =
        IntStream.of(SourceJson.wholes(model.path("tree_info")))
            .takeWhile(group -> group == 0)
            .count();
    return IntStream.of(
            model.at("/gbtree_model_param/num_parallel_tree").asInt(),
            XgboostJson.classes(learner) > 1 ? (int) leading : 0,
            attributes.has("best_iteration")
                ? attributes.path("best_ntree_limit").asInt()
                    / Math.max(1, attributes.get("best_iteration").asInt() + 1)
                : 0,
            XgboostModel.wrapperParameters(learner).path("num_parallel_tree").asInt(),
            document.path("Config").findPath("num_parallel_tree").asInt())
        .filter(count -> count > 0)
        .boxed()
        .findFirst();
  }
}
