package io.leafcast.trainer.internal.features;

import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.definition.SlotTypes;
import io.leafcast.model.internal.definition.Transform;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.SlotBuffer;
import io.leafcast.trainer.internal.inference.FrequencyCounter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds promising feature crosses, which are combinations of categorical features, and adds them to
 * a plan.
 */
public final class Crosses {
  private static final int MAX_COMBINATIONS = 50_000;
  private static final int MOST_PAIRS = 24;
  private static final int MOST_TRIPLES = 32;
  private static final int MOST_COLUMNS_TRIED = 30;

  /**
   * A pair with fewer combinations is not crossed, since the trees find such interactions by
   * themselves.
   */
  private static final int FEWEST_COMBINATIONS = 256;

  private static final int CELLS = 1 << 16;

  private Crosses() {}

  /**
   * Adds the crosses, each given as a list of categorical slots. Both the trees and the linear
   * layer get them.
   */
  public static FeaturePlan add(FeaturePlan plan, List<int[]> crosses, Examples rows) {
    SlotTypes slots = plan.features().slots();
    var transforms = new ArrayList<Transform>();
    var linear = new ArrayList<>(plan.linear());
    for (int[] inputs : crosses) {
      int[] radices = IntStream.of(inputs).map(slot -> slots.cardinality(slot) + 1).toArray();
      var unlisted = new Transform.Cross(inputs, radices, new long[0]);
      FrequencyCounter<Long> counter =
          rows.shards().reduce(shard -> count(unlisted, plan, shard), FrequencyCounter::merge);
      long[] keys = counter.commonest().stream().mapToLong(key -> key).sorted().toArray();
      var cross = new Transform.Cross(inputs, radices, keys);
      linear.add(
          new LinearInput.Codes(
              LinearInput.Group.CROSSES, slots.count() + transforms.size(), cross.cardinality()));
      transforms.add(cross);
    }
    return plan.plusForTrees(transforms, slot -> true).with(linear, null);
  }

  private static FrequencyCounter<Long> count(
      Transform.Cross cross, FeaturePlan plan, List<Example> rows) {
    var counter = new FrequencyCounter<Long>(MAX_COMBINATIONS);
    Function<Example, double[]> slots = plan.readerOf(cross.inputs());
    rows.forEach(row -> counter.add(cross.key(slots.apply(row)), 1));
    return counter;
  }

  /**
   * Returns the pairs of categories that show the strongest interaction: those where the additive
   * model's residuals tend to have the same sign within a combination of values. A pair's evidence
   * is the sum of the products of different rows' residuals within each combination, divided by the
   * standard deviation that this sum would have by chance. Rows in different shards form such
   * products too, so the rows, which must be few, are gathered in this JVM.
   *
   * @param withTriples whether the strongest extensions of those pairs by a third category follow
   *     them
   */
  public static List<int[]> promising(
      FeaturePlan plan, ModelDefinition additive, Examples rows, boolean withTriples) {
    List<LinearInput.Codes> categories =
        plan.linear().stream()
            .filter(
                input ->
                    input instanceof LinearInput.Codes
                        && input.group() == LinearInput.Group.CATEGORIES)
            .map(LinearInput.Codes.class::cast)
            .sorted(Comparator.comparingInt(codes -> -codes.cardinality()))
            .limit(MOST_COLUMNS_TRIED)
            .toList();
    var pairs = new ArrayList<int[]>();
    for (int one = 0; one < categories.size(); one++) {
      for (int other = one + 1; other < categories.size(); other++) {
        if ((long) categories.get(one).cardinality() * categories.get(other).cardinality()
            >= FEWEST_COMBINATIONS) {
          pairs.add(new int[] {one, other});
        }
      }
    }
    if (pairs.isEmpty()) {
      return List.of();
    }
    int[] slots = categories.stream().mapToInt(LinearInput.Codes::slot).toArray();
    double[] residuals =
        plan.gather(additive, rows, (row, scorer) -> row.residual(scorer.probability()));
    int[][] codes = codes(plan, rows.collect(), slots);
    var found = new ArrayList<>(strongest(pairs, evidence(residuals, codes, pairs), MOST_PAIRS));
    if (withTriples) {
      List<int[]> triples =
          found.stream()
              .flatMap(
                  pair ->
                      IntStream.range(0, slots.length)
                          .filter(third -> third != pair[0] && third != pair[1])
                          .mapToObj(third -> Stream.of(pair[0], pair[1], third).sorted().toList()))
              .distinct()
              .map(triple -> triple.stream().mapToInt(i -> i).toArray())
              .toList();
      found.addAll(strongest(triples, evidence(residuals, codes, triples), MOST_TRIPLES));
    }
    return found.stream()
        .map(cross -> IntStream.of(cross).map(category -> slots[category]).toArray())
        .toList();
  }

  private static List<int[]> strongest(List<int[]> crosses, double[] sums, int count) {
    IntToDoubleFunction evidence = cross -> sums[2 * cross] / Math.sqrt(sums[2 * cross + 1] + 1e-9);
    return IntStream.range(0, crosses.size())
        .boxed()
        .sorted(Comparator.comparingDouble(cross -> -evidence.applyAsDouble(cross)))
        .limit(count)
        .map(crosses::get)
        .toList();
  }

  private static int[][] codes(FeaturePlan plan, List<Example> rows, int[] slots) {
    var codes = new int[slots.length][rows.size()];
    SlotBuffer buffer = plan.newBuffer();
    for (int row = 0; row < rows.size(); row++) {
      double[] values = plan.slots(rows.get(row), false, buffer);
      for (int i = 0; i < slots.length; i++) {
        codes[i][row] = Double.isNaN(values[slots[i]]) ? -1 : (int) values[slots[i]];
      }
    }
    return codes;
  }

  /** Returns two numbers for each cross: the sum of the products of residuals, and its variance. */
  private static double[] evidence(double[] residuals, int[][] codes, List<int[]> crosses) {
    var sums = new double[2 * crosses.size()];
    for (int cross = 0; cross < crosses.size(); cross++) {

      var cells = new double[3][CELLS];
      for (int row = 0; row < residuals.length; row++) {
        long key = 0;
        for (int category : crosses.get(cross)) {
          key = Hashes.mix(key + 1) + codes[category][row];
        }
        int cell = (int) Hashes.mix(key) & (CELLS - 1);
        double square = residuals[row] * residuals[row];
        cells[0][cell] += residuals[row];
        cells[1][cell] += square;
        cells[2][cell] += square * square;
      }
      for (int cell = 0; cell < CELLS; cell++) {
        double damping = 1 + cells[1][cell];
        sums[2 * cross] += (cells[0][cell] * cells[0][cell] - cells[1][cell]) / damping;
        sums[2 * cross + 1] +=
            2 * (cells[1][cell] * cells[1][cell] - cells[2][cell]) / (damping * damping);
      }
    }
    return sums;
  }
}
