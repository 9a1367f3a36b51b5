package io.leafcast.trainer.internal.trees;

import io.leafcast.data.internal.settings.Settings;

/** Follows the validation loss from round to round. */
public final class EarlyStopping {
  /**
   * As in Spark, the tolerance is relative to the loss, or to this value if the loss is smaller.
   */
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

  /** Whether higher values are better for the XGBoost metric whose name the text begins with. */
  public static boolean higherIsBetter(String metric) {
    return metric.matches("(?s)(auc|aucpr|map|ndcg|pre)\\b.*");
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
