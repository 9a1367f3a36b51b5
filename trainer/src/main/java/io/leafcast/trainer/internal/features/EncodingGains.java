package io.leafcast.trainer.internal.features;

import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import io.leafcast.model.internal.math.Logistic;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.SlotBuffer;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Measures what the encodings of each category are worth to a forest, by permutation importance:
 * how much the loss on other rows rises when each gets the encodings of another row.
 */
public final class EncodingGains {
  private static final int ROWS_IN_A_BLOCK = 32;

  private EncodingGains() {}

  /** Returns the rise in the summed loss for each group of slots. */
  public static double[] of(Forest forest, FeaturePlan plan, List<int[]> groups, Examples rows) {
    return rows.shards().sum(shard -> gains(forest, plan, groups, shard));
  }

  private static double[] gains(
      Forest forest, FeaturePlan plan, List<int[]> groups, List<Example> shard) {
    var shuffled = new ArrayList<>(shard);
    Collections.shuffle(shuffled, new Random(shard.size()));
    RowScorer scorer =
        new CompiledModel(plan.withAllSlots(forest, LinearLayer.of(forest))).newScorer();
    List<SlotBuffer> buffers = Stream.generate(plan::newBuffer).limit(ROWS_IN_A_BLOCK).toList();
    var gains = new double[groups.size()];
    for (int first = 0; first < shard.size(); first += buffers.size()) {
      List<Example> rows = shuffled.subList(first, Math.min(shard.size(), first + buffers.size()));
      double[][] block =
          IntStream.range(0, rows.size())
              .mapToObj(row -> plan.slots(rows.get(row), false, buffers.get(row)))
              .toArray(double[][]::new);
      double intact = loss(scorer, rows, block);
      for (int group = 0; group < gains.length; group++) {
        mirror(block, groups.get(group));
        gains[group] += loss(scorer, rows, block) - intact;
        mirror(block, groups.get(group));
      }
    }
    return gains;
  }

  /** Reverses the order of the rows in some slots. */
  private static void mirror(double[][] block, int[] slots) {
    for (int row = 0, other = block.length - 1; row < other; row++, other--) {
      for (int slot : slots) {
        double value = block[row][slot];
        block[row][slot] = block[other][slot];
        block[other][slot] = value;
      }
    }
  }

  private static double loss(RowScorer scorer, List<Example> rows, double[][] block) {

    double loss = 0;
    for (int row = 0; row < block.length; row++) {
      scorer.score(block[row]);
      loss += rows.get(row).weight() * Logistic.loss(scorer.margin(), rows.get(row).positive());
    }
    return loss;
  }
}
