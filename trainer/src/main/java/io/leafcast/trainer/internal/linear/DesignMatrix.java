package io.leafcast.trainer.internal.linear;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.LinearInput;
import io.leafcast.trainer.internal.solver.Lbfgs;
import io.leafcast.trainer.internal.solver.Likelihood;
import io.leafcast.trainer.internal.solver.LogisticRegression;
import io.leafcast.trainer.internal.solver.Penalty;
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
record DesignMatrix(
    Shards<LinearRows> rows,
    Examples examples,
    List<LinearInput> inputs,
    Settings settings,
    Forest forest) {

  static DesignMatrix of(Examples examples, FeaturePlan plan, Settings settings) {
    Shards<LinearRows> rows = examples.shards().map(shard -> LinearRows.of(shard, plan));
    return new DesignMatrix(
        rows.cached(), examples, plan.linear(), settings, new Forest(0, List.of()));
  }

  /**
   * Also has a one-hot block of leaves for each tree. {@code fittedOn} says whether the plan's
   * target encodings were computed from these rows.
   */
  static DesignMatrix withLeaves(
      Examples examples, FeaturePlan plan, Forest trees, boolean fittedOn, Settings settings) {
    Shards<LinearRows> rows =
        examples
            .shards()
            .map(shard -> LinearRows.of(shard, plan).withLeaves(trees, plan, fittedOn));
    return new DesignMatrix(rows.cached(), examples, plan.linear(), settings, trees);
  }

  /**
   * Returns the same rows with an offset: a multiple of the trees' margin, plus the margin of the
   * coefficients of a regression without trees.
   */
  DesignMatrix blended(double treeFactor, double[] linear) {
    Shards<LinearRows> offset = rows.map(shard -> shard.withOffsets(treeFactor, linear));
    return new DesignMatrix(offset.cached(), examples, inputs, settings, forest);
  }

  void release() {
    rows.release();
  }

  boolean has(LinearInput.Group group) {
    return group == LinearInput.Group.LEAVES
        ? !forest.trees().isEmpty()
        : inputs.stream().anyMatch(input -> input.group() == group);
  }

  /** Starts from {@code warmStart} if that has the right length, and otherwise from zeros. */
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
    return likelihood(penalties).at(active, false).loss();
  }

  /** Each shard is evaluated where it is stored, and only its sums are sent here. */
  private Likelihood likelihood(Penalties penalties) {
    BitSet active = active(penalties);
    return (point, second) ->
        rows.reduce(shard -> shard.likelihood(active).at(point, second), Likelihood.Sums::plus);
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

    DesignMatrix plain = blended(0, new double[1]);
    Likelihood.Sums curvature = plain.likelihood(penalties).at(new double[count], true);
    plain.release();
    double total = curvature.plain()[count - 1];
    double unbiased = examples.weight() / (examples.weight() - 1);
    return IntStream.range(0, count)
        .mapToDouble(
            i -> curvature.squares()[i] / total - Math.pow(curvature.plain()[i] / total, 2))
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
