package io.leafcast.trainer.internal.ensemble;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.features.EncodingGains;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.linear.LinearBaseline;
import io.leafcast.trainer.internal.linear.Regression;
import io.leafcast.trainer.internal.solver.Lbfgs;
import io.leafcast.trainer.internal.trees.XgboostParameters;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;

/** Fits forests and the regression on the folds, and gathers their out-of-fold margins. */
final class CrossValidation {
  private final Dataset data;
  private final LinearBaseline baseline;
  private final Settings settings;
  private final ForestFits fits;
  private final Map<Integer, ForestFits.Rows> encoded = new HashMap<>();
  private final Map<Integer, Regression> regressions = new HashMap<>();
  private final List<Examples> samples;

  CrossValidation(Dataset data, LinearBaseline baseline, Settings settings, ForestFits fits) {
    this.data = data;
    this.baseline = baseline;
    this.settings = settings;
    this.fits = fits;
    samples =
        data.folds().stream().map(fold -> fold.validation().atMost(HeldOut.MOST_ROWS)).toList();
  }

  /** Fits the recipes on the search folds, each fold stopping on its validation rows. */
  List<Candidate> tryOut(List<Recipe> recipes, int mostRounds, Runnable progress) {
    int folds = data.searchFolds().size();
    var jobs = new ArrayList<ForestFits.Job>();
    for (Recipe recipe : recipes) {
      for (int fold = 0; fold < folds; fold++) {
        jobs.add(
            new ForestFits.Job(
                recipe, rows(fold), data.folds().get(fold).validation(), mostRounds));
      }
    }
    List<Forest> forests = fits.run(jobs, progress);
    HeldOut heldOut = heldOut(folds);
    return IntStream.range(0, recipes.size())
        .mapToObj(
            i -> candidate(recipes.get(i), forests.subList(i * folds, (i + 1) * folds), heldOut))
        .toList();
  }

  /**
   * Fits the candidates on the first folds at their number of rounds, so that the rows which weigh
   * a forest have not also stopped it.
   */
  List<Candidate> crossFit(List<Candidate> candidates, int folds, Runnable progress) {
    int reused = reusedFolds();
    var jobs = new ArrayList<ForestFits.Job>();
    for (Candidate each : candidates) {
      for (int fold = reused; fold < folds; fold++) {
        jobs.add(new ForestFits.Job(each.recipe(), rows(fold), null, each.rounds()));
      }
    }
    Iterator<Forest> fitted = fits.run(jobs, progress).iterator();
    var crossFitted = new ArrayList<Candidate>();
    for (Candidate each : candidates) {
      var forests = new ArrayList<>(each.forests().subList(0, reused));
      var margins = new ArrayList<>(each.margins().subList(0, reused));
      for (int fold = reused; fold < folds; fold++) {
        forests.add(each.calibration().apply(fitted.next()));
        margins.add(margins(each.recipe(), forests.get(fold), fold));
      }
      crossFitted.add(
          new Candidate(
              each.recipe(), each.rounds(), each.calibration(), forests, margins, each.loss()));
    }
    return crossFitted;
  }

  /**
   * The count of folds whose forests are kept as they were searched. A lone fold's has the chosen
   * rounds already. Periods of time have more and more rows to fit, and so each has its own rounds.
   */
  int reusedFolds() {
    int searched = data.searchFolds().size();
    return searched == 1 || data.timeline() != null ? searched : 0;
  }

  /** More rows support more trees, so the rounds grow by the square root of the growth in rows. */
  double growth(Examples rows) {
    return Math.sqrt((double) rows.rows() / data.folds().get(0).fit().rows());
  }

  /** Returns the margins of a part of the regression on a fold's validation rows. */
  double[] margins(Function<Regression, LinearLayer> part, int fold) {
    var noTrees = new Forest(0, List.of());
    return margins(baseline.plan(), noTrees, part.apply(regression(fold)), samples.get(fold));
  }

  static double[] margins(FeaturePlan plan, Forest forest, LinearLayer layer, Examples rows) {
    return plan.gather(plan.model(forest, layer), rows, (row, scorer) -> scorer.margin());
  }

  private double[] margins(Recipe recipe, Forest forest, int fold) {
    return margins(
        recipe.plan(rows(fold).encoded()), forest, LinearLayer.of(forest), samples.get(fold));
  }

  /** Returns a part of the regression on the first folds as an input of the stack. */
  Stacker.Input input(Stacker.Kind kind, int folds, Function<Regression, LinearLayer> part) {
    List<double[]> margins =
        IntStream.range(0, folds).mapToObj(fold -> margins(part, fold)).toList();
    return new Stacker.Input(kind, 0, HeldOut.joined(margins));
  }

  /** Returns what each group of slots is worth to the candidate on the validation rows. */
  double[] gains(Candidate candidate, List<int[]> groups) {
    return IntStream.range(0, candidate.forests().size())
        .mapToObj(
            fold ->
                EncodingGains.of(
                    candidate.forests().get(fold), rows(fold).encoded(), groups, samples.get(fold)))
        .reduce(Shards::add)
        .orElseThrow();
  }

  HeldOut heldOut(int folds) {
    return new HeldOut(
        HeldOut.joined(
            IntStream.range(0, folds).mapToObj(fold -> heldOutOf(fold).signedWeights()).toList()));
  }

  HeldOut heldOutOf(int fold) {
    return HeldOut.of(samples.get(fold));
  }

  /** The times of a fold's held-out rows. */
  double[] times(int fold) {
    return samples.get(fold).gather(rows -> rows.mapToDouble(Example::time));
  }

  ForestFits.Rows rows(int fold) {
    return encoded.computeIfAbsent(
        fold, index -> fits.encode(data.folds().get(index).fit(), settings));
  }

  /**
   * Each starts from zero, since another fold's coefficients have seen this one's validation rows.
   */
  Regression regression(int fold) {
    return regressions.computeIfAbsent(
        fold,
        index ->
            Regression.fit(
                data.folds().get(index).fit(),
                baseline,
                settings,
                new double[0],
                Lbfgs.Limits.ROUGH));
  }

  private Candidate candidate(Recipe recipe, List<Forest> forests, HeldOut heldOut) {
    List<double[]> raw =
        IntStream.range(0, forests.size())
            .mapToObj(fold -> margins(recipe, forests.get(fold), fold))
            .toList();
    Calibration calibration = Calibration.of(fits.fitter(), HeldOut.joined(raw), heldOut);
    List<double[]> margins = raw.stream().map(calibration::apply).toList();
    double trees =
        IntStream.range(0, forests.size())
            .mapToDouble(
                fold -> forests.get(fold).trees().size() / growth(data.folds().get(fold).fit()))
            .average()
            .orElseThrow();
    return new Candidate(
        recipe,
        (int) Math.max(1, Math.round(trees / XgboostParameters.treesInARound(settings))),
        calibration,
        forests.stream().map(calibration::apply).toList(),
        margins,
        heldOut.loss(HeldOut.joined(margins)));
  }
}
