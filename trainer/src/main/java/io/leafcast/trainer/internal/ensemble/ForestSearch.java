package io.leafcast.trainer.internal.ensemble;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.booster.ImportSettings;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.NumberPairs;
import io.leafcast.trainer.internal.features.TargetEncoding;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Tries recipes on the search folds: two depths, then the better one with fewer encodings, then its
 * variants and the next depth beyond it.
 */
final class ForestSearch {
  private static final int DEPTH_STEP = 2;

  /**
   * Where a fit takes long, it is repeated only for encodings that raise the loss by this share.
   */
  private static final double HARM_WORTH_A_FIT = 1e-3;

  private final Dataset data;
  private final Settings settings;
  private final CrossValidation folds;
  private final EffortBudget budget;

  private final Runnable progress;
  private final List<Candidate> tried = new ArrayList<>();

  /** The best of the plain recipes, and all candidates that may join the stack. */
  record Result(Candidate plain, List<Candidate> candidates) {}

  ForestSearch(
      Dataset data,
      Settings settings,
      CrossValidation folds,
      EffortBudget budget,
      Runnable progress) {
    this.data = data;
    this.settings = settings;
    this.folds = folds;
    this.budget = budget;

    this.progress = progress;
  }

  Result run() {
    Recipe usual = Recipe.of(settings);
    boolean searchesDepth = budget.isQuick() && !usual.withDepth(1).equals(usual);
    Candidate plain =
        withoutUselessEncodings(
            best(
                tryOut(
                    searchesDepth
                        ? List.of(usual, usual.withDepth(usual.depth() - DEPTH_STEP).reseeded(1))
                        : List.of(usual))));
    var more = new ArrayList<>(variants(plain));
    if (searchesDepth) {
      int depth = plain.recipe().depth();
      more.add(
          plain
              .recipe()
              .withDepth(depth < usual.depth() ? depth - DEPTH_STEP : depth + DEPTH_STEP)
              .reseeded(2));
    }
    List<Candidate> found = tryOut(more);
    plain = searchesDepth ? best(List.of(plain, found.get(found.size() - 1))) : plain;
    return new Result(plain, budget.forests() == 1 ? List.of(plain) : List.copyOf(tried));
  }

  private static Candidate best(List<Candidate> candidates) {
    return Collections.min(candidates, Comparator.comparingDouble(Candidate::loss));
  }

  private List<Recipe> variants(Candidate plain) {
    if (budget.variants() == 0) {
      return List.of();
    }
    FeaturePlan encoded = folds.rows(0).encoded();
    boolean addsPairs =
        settings.get(FeatureSettings.AUTOMATIC)
            && !encoded.sparse()
            && data.constraints().isEmpty();
    var pairs = new ArrayList<Transform>();
    if (addsPairs) {
      pairs.addAll(NumberPairs.of(encoded, plain.forests().get(0), data.training()));
      TargetEncoding encoding = encoded.encoding();
      pairs.addAll(encoding == null ? List.of() : encoding.shares(encoded.features()));
    }
    return new Variants(plain.recipe(), encoded, pairs).first(budget.variants());
  }

  /** If the encodings that do not help can go, so do all candidates that have them. */
  private Candidate withoutUselessEncodings(Candidate best) {
    FeaturePlan encoded = folds.rows(0).encoded();
    TargetEncoding encoding = encoded.encoding();
    if (encoding == null || settings.has(ImportSettings.TREES)) {
      return best;
    }
    List<int[]> groups = encoding.slotsByCategory();
    double[] gains = folds.gains(best, groups);
    double leastGain = budget.isQuick() ? 0 : -HARM_WORTH_A_FIT * best.loss();
    Recipe fewer =
        best.recipe()
            .without(
                IntStream.range(0, gains.length)
                    .filter(i -> gains[i] <= leastGain)
                    .flatMap(i -> IntStream.of(groups.get(i))));
    if (fewer.leftOut().isEmpty() || fewer.plan(encoded).treeSlots().length == 0) {
      return best;
    }
    Candidate without = tryOut(List.of(fewer)).get(0);
    if (without.loss() > best.loss()) {
      return best;
    }
    tried.removeIf(each -> each.recipe().leftOut().isEmpty());
    return without;
  }

  private List<Candidate> tryOut(List<Recipe> recipes) {
    List<Candidate> found = folds.tryOut(recipes, budget.mostRounds(), progress);
    tried.addAll(found);

    return found;
  }
}
