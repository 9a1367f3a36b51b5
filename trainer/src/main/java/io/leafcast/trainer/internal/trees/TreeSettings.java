package io.leafcast.trainer.internal.trees;

import io.leafcast.WrongCallException;

/**
 * How to boost.
 *
 * @param rounds the most trees to fit
 */
public record TreeSettings(int rounds, int depth, double stepSize, long seed) {
  private static final int MAX_ROUNDS = 10_000;
  private static final int MAX_DEPTH = 30;

  public static final TreeSettings DEFAULT = new TreeSettings(500, 6, 0.1, 0);

  public TreeSettings {
    require(rounds >= 1 && rounds <= MAX_ROUNDS, "--rounds", rounds, "from 1 to " + MAX_ROUNDS);
    require(depth >= 1 && depth <= MAX_DEPTH, "--depth", depth, "from 1 to " + MAX_DEPTH);
    require(stepSize > 0 && stepSize <= 1, "--step-size", stepSize, "above 0 and at most 1");
  }

  private static void require(boolean holds, String option, Number found, String range) {
    if (!holds) {
      throw new WrongCallException(option + " is " + found + ", but must be " + range);
    }
  }
}
