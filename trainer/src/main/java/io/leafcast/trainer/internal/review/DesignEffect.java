package io.leafcast.trainer.internal.review;

import io.leafcast.data.internal.shards.Shards;
import io.leafcast.model.internal.definition.ModelDefinition;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;

/**
 * The factor by which the variance of a figure grows because the rows of a group err together. It
 * is 1 for independent rows, and the size of the groups where their rows are copies of each other.
 */
public final class DesignEffect {
  /** Of more rows, a sample of the groups is taken. */
  private static final double MOST_ROWS = 200_000;

  private static final int SALT = 3;
  private static final int WEIGHT = 0;
  private static final int RESIDUAL = 1;
  private static final int SQUARES = 2;

  private DesignEffect() {}

  public static double of(ModelDefinition model, FeaturePlan plan, Examples rows) {
    Collection<double[]> groups = sums(model, plan, rows).values();
    double mean = total(groups, RESIDUAL) / total(groups, WEIGHT);
    double between =
        groups.stream()
            .mapToDouble(sums -> Math.pow(sums[RESIDUAL] - mean * sums[WEIGHT], 2))
            .sum();
    double effect = between / total(groups, SQUARES);
    return effect > 1 ? effect : 1;
  }

  private static Map<Long, double[]> sums(ModelDefinition model, FeaturePlan plan, Examples rows) {
    double share = MOST_ROWS / rows.rows();
    return rows.shards()
        .reduce(
            shard -> {
              Map<Long, double[]> sums = new HashMap<>();
              plan.score(
                  model,
                  shard.stream().filter(row -> Hashes.share(row.group(), SALT) < share).toList(),
                  false,
                  (row, slots, scorer) -> {
                    double residual = row.residual(scorer.probability());
                    sums.merge(
                        row.group(),
                        new double[] {row.weight(), residual, residual * residual},
                        Shards::add);
                  });
              return sums;
            },
            Shards::addByKey);
  }

  private static double total(Collection<double[]> groups, int kind) {
    return groups.stream().mapToDouble(sums -> sums[kind]).sum();
  }
}
