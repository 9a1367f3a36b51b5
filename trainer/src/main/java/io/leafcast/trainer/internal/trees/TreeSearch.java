package io.leafcast.trainer.internal.trees;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.Examples;
import io.leafcast.trainer.internal.dataset.FeatureSettings;
import io.leafcast.trainer.internal.dataset.Fold;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.TargetEncoding;
import io.leafcast.trainer.internal.linear.BlendSearch;
import io.leafcast.trainer.internal.linear.DesignMatrix;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** Chooses the trees' depth and count on the validation rows, and fits them. */
public final class TreeSearch {
  private static final int DEFAULT_DEPTH = 6;
  private static final int DEPTH_STEP = 2;
  private static final int DEEPEST_TRIED = 8;

  /** Deep enough that {@code --leaves} alone shapes a tree. */
  private static final int DEPTH_FOR_LEAVES = 30;

  /** A forest, and the plan with the target encodings that it was fitted on. */
  public record Fitted(FeaturePlan plan, Forest forest) {}

  /**
   * The depth and the number of rounds with the best validation loss.
   *
   * @param calibration the factor and the shift that convert the booster's margins to log-odds
   * @param folds the forest of each fold, calibrated
   */
  public record Choice(
      int depth, int rounds, double[] calibration, List<Fitted> folds, double loss) {}

  private final Dataset data;
  private final FeaturePlan plan;
  private final Settings settings;
  private final TreeFitter fitter;

  public TreeSearch(Dataset data, FeaturePlan plan, Settings settings, TreeFitter fitter) {
    this.data = data;
    this.plan = plan;
    this.settings = settings;
    this.fitter = fitter;
  }

  public Choice choose(Runnable progress) {
    int depth =
        settings
            .find(TreeSettings.DEPTH)
            .orElse(settings.has(TreeSettings.LEAVES) ? DEPTH_FOR_LEAVES : DEFAULT_DEPTH);
    if (data.folds().isEmpty()) {
      return new Choice(
          depth, settings.get(TreeSettings.ROUNDS), new double[0], List.of(), Double.NaN);
    }
    List<FeaturePlan> plans =
        data.folds().stream().map(fold -> withTargetEncoding(fold.fit())).toList();
    Choice initial = trial(depth, plans, progress);
    boolean searches =
        fitter.isQuick()
            && !data.isLarge()
            && !settings.has(TreeSettings.DEPTH)
            && !settings.has(TreeSettings.LEAVES)
            && !XgboostParameters.passedOn(settings).containsKey("max_depth");
    if (!searches) {
      return initial;
    }
    Choice shallower = searchDepth(initial, -DEPTH_STEP, plans, progress);
    return shallower.depth() < depth
        ? shallower
        : searchDepth(initial, DEPTH_STEP, plans, progress);
  }

  /**
   * Fits on all training rows. More rows support more trees, so the rounds grow by the square root
   * of the growth in rows.
   */
  public Fitted refit(Choice choice, Runnable progress) {
    double growth =
        data.folds().isEmpty()
            ? 1
            : Math.sqrt((double) data.training().rows() / data.folds().get(0).fit().rows());
    int rounds =
        (int) Math.min(settings.get(TreeSettings.ROUNDS), Math.round(choice.rounds() * growth));
    FeaturePlan own = withTargetEncoding(data.training());
    var fitted =
        new Fitted(
            own,
            fitter.fit(
                new TreeFitter.Task(data.training(), null, own, choice.depth(), rounds, progress)));
    double[] calibration =
        choice.calibration().length > 0
            ? choice.calibration()
            : calibration(List.of(fitted), List.of(data.training()));
    return new Fitted(own, fitted.forest().rescaled(calibration[0], calibration[1]));
  }

  /** Changes the depth by steps while that helps. */
  private Choice searchDepth(Choice start, int step, List<FeaturePlan> plans, Runnable progress) {
    Choice best = start;
    for (int depth = start.depth() + step; depth > 0 && depth <= DEEPEST_TRIED; depth += step) {
      Choice next = trial(depth, plans, progress);
      if (!(next.loss() < best.loss())) {
        break;
      }
      best = next;
    }
    return best;
  }

  private Choice trial(int depth, List<FeaturePlan> plans, Runnable progress) {
    var raw = new ArrayList<Fitted>();
    for (int i = 0; i < plans.size(); i++) {
      Fold fold = data.folds().get(i);
      raw.add(
          new Fitted(
              plans.get(i),
              fitter.fit(
                  new TreeFitter.Task(
                      fold.fit(),
                      fold.validation(),
                      plans.get(i),
                      depth,
                      settings.get(TreeSettings.ROUNDS),
                      progress))));
    }
    double[] calibration = calibration(raw, data.folds().stream().map(Fold::validation).toList());
    List<Fitted> folds =
        raw.stream()
            .map(
                each ->
                    new Fitted(each.plan(), each.forest().rescaled(calibration[0], calibration[1])))
            .toList();
    double loss =
        IntStream.range(0, folds.size())
            .mapToDouble(i -> loss(folds.get(i), data.folds().get(i).validation()))
            .sum();
    double trees =
        folds.stream().mapToInt(each -> each.forest().trees().size()).average().orElseThrow();
    int treesInARound =
        Integer.parseInt(
            XgboostParameters.passedOn(settings).getOrDefault("num_parallel_tree", "1"));
    return new Choice(depth, (int) Math.round(trees / treesInARound), calibration, folds, loss);
  }

  private double[] calibration(List<Fitted> forests, List<Examples> rows) {
    if (fitter.givesLogOdds()) {
      return new double[] {1, 0};
    }
    return BlendSearch.calibration(
        IntStream.range(0, rows.size())
            .mapToObj(
                i ->
                    DesignMatrix.of(rows.get(i), plan, settings)
                        .withLeaves(forests.get(i).forest(), forests.get(i).plan(), false))
            .toList());
  }

  private FeaturePlan withTargetEncoding(Examples rows) {
    return TargetEncoding.add(plan, rows, settings.get(FeatureSettings.AUTOMATIC));
  }

  private static double loss(Fitted fitted, Examples rows) {
    FeaturePlan plan = fitted.plan();
    ModelDefinition model = plan.model(fitted.forest(), LinearLayer.of(fitted.forest()));
    return rows.shards()
        .sum(
            shard -> {
              var loss = new double[1];
              plan.score(
                  model,
                  shard,
                  (row, slots, scorer) ->
                      loss[0] += row.weight() * Logistic.loss(scorer.margin(), row.positive()));
              return loss;
            })[0];
  }
}
