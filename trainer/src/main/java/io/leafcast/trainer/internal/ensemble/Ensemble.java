package io.leafcast.trainer.internal.ensemble;

import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Parsers;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.report.internal.evaluation.ThresholdSettings;
import io.leafcast.trainer.internal.dataset.Dataset;
import io.leafcast.trainer.internal.dataset.Effort;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.linear.BaseModels;
import io.leafcast.trainer.internal.linear.Blend;
import io.leafcast.trainer.internal.linear.LinearBaseline;
import io.leafcast.trainer.internal.linear.LinearSettings;
import io.leafcast.trainer.internal.linear.Penalties;
import io.leafcast.trainer.internal.linear.Regression;
import io.leafcast.trainer.internal.solver.Lbfgs;
import io.leafcast.trainer.internal.spark.SparkSettings;
import io.leafcast.trainer.internal.trees.TreeFitter;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * The forests and the regression that make a model, with their weights. They are chosen on the
 * folds, and can then be fitted on any rows.
 */
public final class Ensemble {
  /** Without validation rows, the trees get this share and the regression the rest. */
  private static final double UNTUNED_TREE_FACTOR = 0.7;

  /** Rows of one group or one time err together, so each tells less than an independent one. */
  private static final double TRUST_IN_DEPENDENT_ROWS = 0.2;

  private final Dataset data;
  private final LinearBaseline baseline;
  private final Settings settings;
  private final ForestFits fits;
  private final CrossValidation folds;
  private final EffortBudget budget;

  private List<Member> members;
  private List<Candidate> kept = List.of();
  private int plainRounds;
  private Blend blend =
      new Blend(UNTUNED_TREE_FACTOR, 1 - UNTUNED_TREE_FACTOR, 0, Double.NaN, Penalties.NONE);

  private Ensemble(Dataset data, LinearBaseline baseline, Settings settings, TreeFitter fitter) {
    this.data = data;
    this.baseline = baseline;
    this.settings = settings;
    fits = new ForestFits(fitter, data, baseline.plan());
    folds = new CrossValidation(data, baseline, settings, fits);
    budget = EffortBudget.of(data, settings, fitter);
    plainRounds = budget.mostRounds();
    members = List.of(new Member(Recipe.of(settings), plainRounds, 1, Calibration.NONE));
  }

  public static Ensemble choose(
      Dataset data,
      LinearBaseline baseline,
      Settings settings,
      TreeFitter fitter,
      Runnable progress) {
    var ensemble = new Ensemble(data, baseline, settings, fitter);
    if (!data.folds().isEmpty()) {
      ensemble.search(progress);
    }
    return ensemble;
  }

  public Blend blend() {
    return blend;
  }

  /** The number of folds whose validation rows weighed the members. */
  public int foldCount() {
    return kept.isEmpty() ? 0 : kept.get(0).forests().size();
  }

  /** Whether boosting ran out of rounds while it was still learning. */
  public boolean isCutShort() {
    return plainRounds >= budget.mostRounds();
  }

  /** Whether a fit on the first fold's rows would give the forest that the fold already has. */
  public boolean isAsSearched() {
    return kept.size() == 1 && budget.leastStep() == 1 && folds.reusedFolds() > 0;
  }

  /**
   * Records how the trees are fitted on the rows, and the shape of the forest with the greatest
   * share.
   */
  public void addParameters(Examples rows, Map<String, String> parameters) {
    Recipe first = membersFor(rows).get(0).recipe();
    parameters.put("engine", settings.get(SparkSettings.ENGINE));
    parameters.put("effort", settings.get(Effort.SETTING).name().toLowerCase(Locale.ROOT));
    parameters.put("rounds", Integer.toString(budget.mostRounds()));
    parameters.put("depth", Integer.toString(first.depth()));
    parameters.put("stepSize", Parsers.plain(first.settings().get(TreeSettings.STEP_SIZE)));
    parameters.put("forests", String.join("; ", forests()));
  }

  /** Names each forest with its share, as in "62% depth 4". */
  public List<String> forests() {
    return members.stream()
        .map(each -> Math.round(100 * each.share()) + "% " + each.recipe().name())
        .toList();
  }

  /** Returns the models that were fitted on a fold. */
  public BaseModels ofFold(int fold) {
    return baseModels(
        folds.rows(fold),
        Member.merge(members, kept.stream().map(each -> each.forests().get(fold)).toList()),
        folds.regression(fold));
  }

  public BaseModels fit(Examples examples, Runnable progress) {
    ForestFits.Rows rows = fits.encode(examples, settings);
    List<Member> own = membersFor(examples);
    List<Forest> raw =
        fits.run(
            own.stream()
                .map(each -> new ForestFits.Job(each.recipe(), rows, null, each.rounds()))
                .toList(),
            progress);
    Forest forest =
        Member.merge(
            own,
            IntStream.range(0, own.size())
                .mapToObj(i -> own.get(i).calibration().apply(raw.get(i)))
                .toList());
    if (kept.isEmpty() && Calibration.mayBeNeeded(fits.fitter())) {
      Examples sample = examples.atMost(HeldOut.MOST_ROWS);
      double[] margins =
          CrossValidation.margins(rows.encoded(), forest, LinearLayer.of(forest), sample);
      forest = Calibration.of(fits.fitter(), margins, HeldOut.of(sample)).apply(forest);
    }
    double[] start = kept.isEmpty() ? new double[0] : folds.regression(0).coefficients();
    Lbfgs.Limits limits = LinearSettings.limits(settings);
    return baseModels(rows, forest, Regression.fit(examples, baseline, settings, start, limits));
  }

  private void search(Runnable progress) {

    ForestSearch.Result found = new ForestSearch(data, settings, folds, budget, progress).run();
    plainRounds = found.plain().rounds();
    kept = found.candidates();
    int searched = data.searchFolds().size();
    int all = foldsToWeighOn();
    if (kept.size() > 1) {
      weigh(searched, found.plain(), true);
    }
    kept = folds.crossFit(kept, all, progress);
    List<Candidate> forests = kept;
    weigh(all, kept.get(0), true);
    double share =
        data.timeline() == null
            ? 1
            : LayerShare.of(
                IntStream.range(0, all).mapToObj(this::period).toList(), TRUST_IN_DEPENDENT_ROWS);
    if (share == 0) {
      kept = forests;
      weigh(all, kept.get(0), false);
    }
    blend = blend.towardTrees(share);
  }

  private LayerShare.Period period(int fold) {
    double[] whole = folds.margins(Regression::layer, fold);
    double[] wide = folds.margins(Regression::wideTerms, fold);
    var trees = new double[whole.length];
    for (int i = 0; i < kept.size(); i++) {
      double share = members.get(i).share();
      double[] own = kept.get(i).margins().get(fold);
      Arrays.setAll(trees, row -> trees[row] + share * own[row]);
    }
    var blended = new double[trees.length];
    Arrays.setAll(
        blended,
        row ->
            blend.treeFactor() * trees[row]
                + blend.linearFactor() * whole[row]
                + blend.wideFactor() * wide[row]);
    return new LayerShare.Period(folds.heldOutOf(fold), folds.times(fold), trees, blended);
  }

  /** A threshold for a goal rests on the few rows near it, so it takes all folds. */
  private int foldsToWeighOn() {
    int wanted =
        settings.get(ThresholdSettings.THRESHOLD).isGoal() ? Integer.MAX_VALUE : budget.folds();
    return Math.max(data.searchFolds().size(), Math.min(data.folds().size(), wanted));
  }

  /**
   * Keeps the candidates that the stack wants. A model always has trees, if need be the fallback's.
   */
  private void weigh(int foldCount, Candidate fallback, boolean withRegression) {
    var inputs = new ArrayList<>(kept.stream().map(Candidate::asInput).toList());
    if (withRegression && LinearSettings.blendsRegression(settings)) {
      inputs.add(folds.input(Stacker.Kind.REGRESSION, foldCount, Regression::layer));
      inputs.add(folds.input(Stacker.Kind.WIDE_TERMS, foldCount, Regression::wideTerms));
    }
    boolean dependent = data.timeline() != null || data.hasGroups();
    boolean shortlists = budget.effort() != Effort.NORMAL && foldCount < foldsToWeighOn();
    Stacker.Weights found =
        new Stacker(folds.heldOut(foldCount), dependent || shortlists ? TRUST_IN_DEPENDENT_ROWS : 1)
            .weigh(inputs, budget.limits(plainRounds, folds.growth(data.training())));
    double[] weights = Arrays.copyOf(found.ofInputs(), kept.size() + 2);
    List<Candidate> all = kept;
    double sum = Math.round(1000 * DoubleStream.of(weights).limit(all.size()).sum()) / 1000.0;
    List<Integer> chosen =
        IntStream.range(0, all.size())
            .filter(i -> weights[i] > 0)
            .boxed()
            .sorted(Comparator.comparingDouble(i -> -weights[i]))
            .toList();
    kept = chosen.isEmpty() ? List.of(fallback) : chosen.stream().map(all::get).toList();
    members = new ArrayList<>();
    for (Candidate each : kept) {
      double share = sum == 0 ? 1 : weights[chosen.get(members.size())] / sum;
      members.add(new Member(each.recipe(), each.rounds(), share, each.calibration()));
    }
    blend =
        new Blend(
            sum,
            weights[all.size()],
            weights[all.size() + 1],
            trustsIntercept(foldCount) ? found.intercept() : Double.NaN,
            Penalties.NONE);
  }

  /**
   * Models look surer on their own rows than they are, so an intercept from held-out rows is
   * better, provided that those have the rate of positives that all rows have.
   */
  private boolean trustsIntercept(int foldCount) {
    return settings.get(LinearSettings.INTERCEPT)
        && !settings.has(SplitSettings.TIME_COLUMN)
        && !settings.has(SplitSettings.VALIDATION_COLUMN)
        && ((foldCount == data.folds().size() && foldCount > 1)
            || !(data.hasGroups() || settings.has(ColumnSettings.WEIGHT)));
  }

  private List<Member> membersFor(Examples rows) {
    return kept.isEmpty() ? members : budget.spend(members, plainRounds, folds.growth(rows));
  }

  private BaseModels baseModels(ForestFits.Rows rows, Forest forest, Regression regression) {
    List<Transform> pairs =
        members.stream()
            .map(each -> each.recipe().pairs())
            .filter(each -> !each.isEmpty())
            .findAny()
            .orElse(List.of());
    return new BaseModels(rows.examples(), rows.encoded().plus(pairs), forest, regression);
  }
}
