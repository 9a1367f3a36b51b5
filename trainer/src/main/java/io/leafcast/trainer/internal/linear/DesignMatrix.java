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
 * The features of some rows, as input to the logistic regression.
 *
 * <p>The coefficients come in blocks: one for each of the plan's linear inputs, then one for each
 * tree, if there are trees. The bias is last. For a number, a category with three codes, and two
 * trees with three and two leaves:
 *
 * <pre>
 * index   0        1 2 3   4         5 6 7    8 9      10
 *         number   codes   missing   tree 0   tree 1   bias
 * block   0        1       1         2        3
 * </pre>
 *
 * <p>A block is active if its group has a penalty in {@link Penalties}. The solver sees only the
 * active blocks and the bias, and all other coefficients are 0.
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

  /**
   * Adds a one-hot block of leaves for each tree. {@code fittedOn} says whether the plan's target
   * encodings were computed from these rows.
   */
  public DesignMatrix withLeaves(Forest trees, FeaturePlan plan, boolean fittedOn) {
    return new DesignMatrix(
        rows.map(shard -> shard.withLeaves(trees, plan, fittedOn)),
        examples,
        inputs,
        settings,
        trees);
  }

  /**
   * Returns the same rows with the blended margin as their offset. {@code linear} holds the
   * coefficients of the regression without trees.
   */
  DesignMatrix blended(Blend blend, double[] linear) {
    double treeFactor = blend.treeFactor();
    double linearFactor = blend.linearFactor();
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

  /**
   * Fits with the user's solver limits. It starts from {@code warmStart} if that has the right
   * length, and otherwise from zeros.
   */
  public double[] fit(Penalties penalties, double[] warmStart) {
    return fit(penalties, warmStart, LinearSettings.limits(settings));
  }

  double[] fit(Penalties penalties, double[] warmStart, Lbfgs.Limits limits) {
    int width = inputs.stream().mapToInt(LinearInput::width).sum() + forest.leafCount() + 1;
    int[] activeIndices = activeIndices(penalties, width);
    double[] start =
        warmStart.length == width
            ? IntStream.of(activeIndices).mapToDouble(index -> warmStart[index]).toArray()
            : new double[activeIndices.length];
    Likelihood likelihood = likelihood(penalties);
    double[] found =
        LogisticRegression.fit(
            likelihood, coefficientPenalties(penalties, activeIndices.length), start, limits);
    var coefficients = new double[width];
    for (int i = 0; i < activeIndices.length; i++) {
      coefficients[activeIndices[i]] = found[i];
    }
    return coefficients;
  }

  /** Returns the summed loss, using only the coefficients of the active blocks and the bias. */
  double loss(Penalties penalties, double[] coefficients) {
    double[] active =
        IntStream.of(activeIndices(penalties, coefficients.length))
            .mapToDouble(index -> coefficients[index])
            .toArray();
    return likelihood(penalties).loss(active, new double[active.length]);
  }

  /**
   * Fits the blend's correction, and adds the scaled base models to its weights to make one layer.
   */
  public LinearLayer layer(Blend blend, double[] linear, double[] warmStart) {
    DesignMatrix blended = blended(blend, linear);
    double[] sum = blended.fit(blend.correction(), warmStart);
    blended.release();
    int firstLeaf = linear.length - 1;
    double[] leafValues = forest.leafValues();
    for (int i = 0; i < sum.length - 1; i++) {
      sum[i] +=
          i < firstLeaf
              ? blend.linearFactor() * linear[i]
              : blend.treeFactor() * leafValues[i - firstLeaf];
    }
    sum[sum.length - 1] +=
        blend.linearFactor() * linear[firstLeaf] + blend.treeFactor() * forest.baseMargin();
    return layer(sum);
  }

  /**
   * Converts coefficients to a layer, assuming no offset. An input whose coefficients are all 0
   * gets no term.
   */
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

  private Likelihood likelihood(Penalties penalties) {
    return new ShardedLikelihood(List.of(rows), active(penalties));
  }

  private BitSet active(Penalties penalties) {
    var active = new BitSet();
    IntStream.range(0, inputs.size() + forest.trees().size())
        .filter(block -> Double.isFinite(penalties.of(group(block))))
        .forEach(active::set);
    return active;
  }

  /** Returns the indices of the active blocks' coefficients, followed by that of the bias. */
  private int[] activeIndices(Penalties penalties, int width) {
    BitSet active = active(penalties);
    IntStream.Builder activeIndices = IntStream.builder();
    for (int block = 0, first = 0; block < active.length(); first += width(block++)) {
      IntStream.range(first, first + (active.get(block) ? width(block) : 0)).forEach(activeIndices);
    }
    return activeIndices.add(width - 1).build().toArray();
  }

  /**
   * Returns the penalty of each active coefficient. A tuned strength is the precision of a normal
   * prior, on standardised numbers and on unscaled indicators. {@code --regularization} follows
   * Spark, which also standardises indicators.
   */
  private Penalty[] coefficientPenalties(Penalties penalties, int count) {
    double mix = settings.get(LinearSettings.ELASTIC_NET);
    boolean standardized = settings.get(LinearSettings.STANDARDIZATION);
    Optional<Double> given =
        settings.find(LinearSettings.REGULARIZATION).map(mean -> mean * examples.weight());
    double[] deviations = given.isPresent() && standardized ? deviations(penalties, count) : null;
    var perCoefficient = new Penalty[count];
    int next = 0;
    for (int block : active(penalties).stream().toArray()) {
      double l2 = given.orElse(penalties.of(group(block)));
      double l1 = given.orElse(Math.sqrt(l2));
      for (int i = 0; i < width(block); i++, next++) {
        double scale =
            deviations != null ? deviations[next] : standardized ? 1 : 1 / unit(block, i);
        perCoefficient[next] =
            scale == 0
                ? Penalty.HELD_AT_ZERO
                : new Penalty((1 - mix) * l2 * scale * scale, mix * l1 * scale);
      }
    }
    perCoefficient[next] =
        settings.get(LinearSettings.INTERCEPT) ? Penalty.ridge(0) : Penalty.HELD_AT_ZERO;
    return perCoefficient;
  }

  /**
   * Returns each feature's standard deviation. At margin 0 every row has the same curvature, so the
   * curvature sums give the features' moments.
   */
  private double[] deviations(Penalties penalties, int count) {
    var sums = new double[count];
    var squares = new double[count];
    DesignMatrix plain = blended(new Blend(0, 0, penalties), sums);
    plain.likelihood(penalties).curvature(new double[count], sums, squares);
    plain.release();
    double total = sums[count - 1];
    double unbiased = examples.weight() / (examples.weight() - 1);
    return IntStream.range(0, count)
        .mapToDouble(i -> squares[i] / total - Math.pow(sums[i] / total, 2))
        .map(variance -> variance < 1e-12 ? 0 : Math.sqrt(variance * unbiased))
        .toArray();
  }

  /** Returns the divisor that was used to scale a feature when its block was built. */
  private double unit(int block, int feature) {
    LinearInput input = block < inputs.size() ? inputs.get(block) : null;
    if (input instanceof LinearInput.Sparse sparse && sparse.scale(feature) > 0) {
      return sparse.scale(feature);
    }
    return input instanceof LinearInput.Numeric numeric ? numeric.deviation() : 1;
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
