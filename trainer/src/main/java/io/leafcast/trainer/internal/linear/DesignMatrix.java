package io.leafcast.trainer.internal.linear;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.definition.Term;
import io.leafcast.trainer.internal.dataset.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.LinearInput;
import io.leafcast.trainer.internal.shards.Shards;
import io.leafcast.trainer.internal.solver.Lbfgs;
import io.leafcast.trainer.internal.solver.Likelihood;
import io.leafcast.trainer.internal.solver.LogisticRegression;
import io.leafcast.trainer.internal.solver.Penalty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Some rows as the linear layer sees them. Its coefficients are those of the plan's inputs, then
 * those of any leaves, then the bias.
 */
public final class DesignMatrix {

  final Shards<LinearRows> rows;
  private final Examples examples;
  private final List<LinearInput> inputs;
  private final Settings settings;
  private final Forest forest;

  private DesignMatrix(
      Shards<LinearRows> rows,
      Examples examples,
      List<LinearInput> inputs,
      Settings settings,
      Forest forest) {
    this.rows = rows;
    this.examples = examples;
    this.inputs = inputs;
    this.settings = settings;
    this.forest = forest;
  }

  public static DesignMatrix of(Examples examples, FeaturePlan plan, Settings settings) {
    return new DesignMatrix(
        examples.shards().map(shard -> LinearRows.of(shard, plan)),
        examples,
        plan.linear(),
        settings,
        new Forest(0, List.of()));
  }

  /** {@code fittedOn} says whether the plan's tables were made of these rows. */
  public DesignMatrix withLeaves(Forest trees, FeaturePlan plan, boolean fittedOn) {
    return new DesignMatrix(
        rows.map(shard -> shard.withLeaves(trees, plan, fittedOn)),
        examples,
        inputs,
        settings,
        trees);
  }

  /** With the recipe's blend as the offset. {@code linear} is the regression without trees. */
  DesignMatrix blended(Blend recipe, double[] linear) {
    double treeFactor = recipe.treeFactor();
    double linearFactor = recipe.linearFactor();
    return new DesignMatrix(
        rows.map(shard -> shard.withOffsets(treeFactor, linearFactor, linear)),
        examples,
        inputs,
        settings,
        forest);
  }

  public void release() {
    rows.release();
  }

  boolean has(LinearInput.Group group) {
    return group == LinearInput.Group.LEAVES
        ? !forest.trees().isEmpty()
        : inputs.stream().anyMatch(input -> input.group() == group);
  }

  /** Fits to the user's limits. It starts from {@code earlier} coefficients if they are as many. */
  public double[] fit(Penalties strengths, double[] earlier) {
    return fit(strengths, earlier, LinearSettings.limits(settings));
  }

  double[] fit(Penalties strengths, double[] earlier, Lbfgs.Limits limits) {
    int width = inputs.stream().mapToInt(LinearInput::width).sum() + forest.leafCount() + 1;
    int[] places = places(strengths, width);
    double[] start =
        earlier.length == width
            ? IntStream.of(places).mapToDouble(place -> earlier[place]).toArray()
            : new double[places.length];
    Likelihood likelihood = likelihood(strengths);
    double[] found =
        LogisticRegression.fit(likelihood, penalties(strengths, places.length), start, limits);
    var coefficients = new double[width];
    for (int i = 0; i < places.length; i++) {
      coefficients[places[i]] = found[i];
    }
    return coefficients;
  }

  /** The summed loss, where only groups with a strength have coefficients. */
  double loss(Penalties strengths, double[] coefficients) {
    double[] active =
        IntStream.of(places(strengths, coefficients.length))
            .mapToDouble(place -> coefficients[place])
            .toArray();
    return likelihood(strengths).loss(active, new double[active.length]);
  }

  /** Fits the recipe's correction, and folds the blend into the weights. */
  public LinearLayer layer(Blend recipe, double[] linear, double[] earlier) {
    DesignMatrix blended = blended(recipe, linear);
    double[] sum = blended.fit(recipe.correction(), earlier);
    blended.release();
    int firstLeaf = linear.length - 1;
    double[] leafValues = forest.leafValues();
    for (int i = 0; i < sum.length - 1; i++) {
      sum[i] +=
          i < firstLeaf
              ? recipe.linearFactor() * linear[i]
              : recipe.treeFactor() * leafValues[i - firstLeaf];
    }
    sum[sum.length - 1] +=
        recipe.linearFactor() * linear[firstLeaf] + recipe.treeFactor() * forest.baseMargin();
    return layer(sum);
  }

  /** The layer that coefficients mean with no offset. An input whose own are all 0 gets no term. */
  public LinearLayer layer(double[] coefficients) {
    var terms = new ArrayList<Term>();
    double bias = coefficients[coefficients.length - 1];
    int first = 0;
    for (LinearInput input : inputs) {
      double[] own = Arrays.copyOfRange(coefficients, first, first + input.width());
      bias +=
          Arrays.stream(own).anyMatch(coefficient -> coefficient != 0)
              ? input.addTerms(own, terms)
              : 0;
      first += own.length;
    }
    return new LinearLayer(
        bias, Arrays.copyOfRange(coefficients, first, coefficients.length - 1), terms);
  }

  private Likelihood likelihood(Penalties strengths) {
    return new ShardedLikelihood(List.of(rows), active(strengths));
  }

  private BitSet active(Penalties strengths) {
    var active = new BitSet();
    IntStream.range(0, inputs.size() + forest.trees().size())
        .filter(block -> Double.isFinite(strengths.of(group(block))))
        .forEach(active::set);
    return active;
  }

  /** Where the coefficients of the active blocks, and the bias, stand among all. */
  private int[] places(Penalties strengths, int width) {
    BitSet active = active(strengths);
    IntStream.Builder places = IntStream.builder();
    for (int block = 0, first = 0; block < active.length(); first += width(block++)) {
      IntStream.range(first, first + (active.get(block) ? width(block) : 0)).forEach(places);
    }
    return places.add(width - 1).build().toArray();
  }

  /**
   * A tuned strength is the precision of a normal prior, on standardised numbers and on indicators
   * as they are. {@code --regularization} follows Spark, which also standardises indicators.
   */
  private Penalty[] penalties(Penalties strengths, int count) {
    double mix = settings.get(LinearSettings.ELASTIC_NET);
    boolean standardized = settings.get(LinearSettings.STANDARDIZATION);
    Optional<Double> given =
        settings.find(LinearSettings.REGULARIZATION).map(mean -> mean * examples.weight());
    double[] deviations = given.isPresent() && standardized ? deviations(strengths, count) : null;
    var penalties = new Penalty[count];
    int next = 0;
    for (int block : active(strengths).stream().toArray()) {
      double l2 = given.orElse(strengths.of(group(block)));
      double l1 = given.orElse(Math.sqrt(l2));
      for (int i = 0; i < width(block); i++, next++) {
        double scale =
            deviations != null ? deviations[next] : standardized ? 1 : 1 / unit(block, i);
        penalties[next] =
            scale == 0
                ? Penalty.HELD_AT_ZERO
                : new Penalty((1 - mix) * l2 * scale * scale, mix * l1 * scale);
      }
    }
    penalties[next] =
        settings.get(LinearSettings.INTERCEPT) ? Penalty.ridge(0) : Penalty.HELD_AT_ZERO;
    return penalties;
  }

  /** At margin 0 every row has the same curvature, so its sums are the features' moments. */
  private double[] deviations(Penalties strengths, int count) {
    var sums = new double[count];
    var squares = new double[count];
    DesignMatrix plain = blended(new Blend(0, 0, strengths), sums);
    plain.likelihood(strengths).curvature(new double[count], sums, squares);
    plain.release();
    double total = sums[count - 1];
    double unbiased = examples.weight() / (examples.weight() - 1);
    return IntStream.range(0, count)
        .mapToDouble(i -> squares[i] / total - Math.pow(sums[i] / total, 2))
        .map(variance -> variance < 1e-12 ? 0 : Math.sqrt(variance * unbiased))
        .toArray();
  }

  /** What a feature was divided by on its way into a block. */
  private double unit(int block, int feature) {
    LinearInput input = block < inputs.size() ? inputs.get(block) : null;
    if (input instanceof LinearInput.Sparse sparse && sparse.scale(feature) > 0) {
      return sparse.scale(feature);
    }
    return input instanceof LinearInput.Amount amount ? amount.deviation() : 1;
  }

  private LinearInput.Group group(int block) {
    return block < inputs.size() ? inputs.get(block).group() : LinearInput.Group.LEAVES;
  }

  private int width(int block) {
    return block < inputs.size()
        ? inputs.get(block).width()
        : forest.trees().get(block - inputs.size()).leafCount();
  }
}
