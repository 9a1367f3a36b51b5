package io.leafcast.trainer.internal.trees;

import io.leafcast.trainer.internal.settings.Settings;

/** Follows the validation loss from round to round. */
public final class EarlyStopping {
  /** As in Spark, the tolerance is a share of at least this much loss. */
  private static final double LEAST_LOSS = 0.01;

  private final int patience;
  private final double tolerance;
  private int rounds;
  private int bestRounds = 1;
  private double best = Double.NaN;

  public EarlyStopping(Settings settings) {
    patience = settings.get(TreeSettings.PATIENCE);
    tolerance = settings.get(TreeSettings.VALIDATION_TOLERANCE);
  }

  /** Takes the loss after one more round, and says whether to go on. */
  public boolean goesOnAfter(double loss) {
    rounds++;
    if (rounds == 1 || best - loss > tolerance * Math.max(Math.abs(loss), LEAST_LOSS)) {
      best = loss;
      bestRounds = rounds;
    }
    return rounds - bestRounds < patience;
  }

  public int bestRounds() {
    return bestRounds;
  }
}
