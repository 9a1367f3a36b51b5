package io.leafcast.trainer.internal.trees;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import org.jspecify.annotations.Nullable;

/** A library that boosts trees. */
public interface TreeFitter {
  /**
   * What to fit.
   *
   * @param validation the rows for early stopping; with none, all rounds are kept
   * @param settings how to boost, which differs from forest to forest
   * @param progress is called once for each tree
   */
  record Task(
      Examples rows,
      @Nullable Examples validation,
      FeaturePlan plan,
      Settings settings,
      int rounds,
      Runnable progress) {}

  /** Whether a fit is quick enough to be repeated for several settings. */
  default boolean isQuick() {
    return false;
  }

  /** How many fits on so many rows and features may run at once. */
  default int fitsAtOnce(long rows, int features) {
    return 1;
  }

  /** Whether its trees' margins are log-odds without calibration. */
  boolean givesLogOdds();

  /** Whether its trees were fitted elsewhere, perhaps with the other label as the positive one. */
  default boolean isGiven() {
    return false;
  }

  /** Fits trees that split on the plan's slots. Their margins are on the objective's own scale. */
  Forest fit(Task task);
}
