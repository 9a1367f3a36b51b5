package io.leafcast.trainer.internal.trees;

import io.leafcast.model.internal.definition.Forest;
import io.leafcast.trainer.internal.dataset.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import org.jspecify.annotations.Nullable;

/** A library that boosts trees. */
public interface TreeFitter {
  /**
   * What to fit.
   *
   * @param validation rows that decide when to stop; with none, all rounds are kept
   * @param progress counts a tree
   */
  record Task(
      Examples rows,
      @Nullable Examples validation,
      FeaturePlan plan,
      int depth,
      int rounds,
      Runnable progress) {}

  /** Its name for {@code --engine}. */
  String engine();

  /** Whether a fit is quick enough to be repeated for several depths. */
  boolean isQuick();

  /** Whether its trees' margins are the log-odds as they are. */
  boolean givesLogOdds();

  /** Trees on the plan's slots, whose margins are in the objective's own unit. */
  Forest fit(Task task);
}
