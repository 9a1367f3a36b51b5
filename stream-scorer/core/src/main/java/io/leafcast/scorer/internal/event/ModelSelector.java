package io.leafcast.scorer.internal.event;

import io.leafcast.modeltopic.internal.follow.ModelSelection;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;

/** Says which model scores an event of a given time, and waits until that can be known. */
public interface ModelSelector {
  ModelSelection choose(long eventTime, boolean brokerStamped) throws InterruptedException;

  /** The stored settings, as they were known when the last model was chosen. */
  default SettingsSchedule settings() {
    return SettingsSchedule.NONE;
  }

  /** Whether this release or an earlier one has a version with history. */
  default boolean hasHadHistory(ModelSelection selection, long eventTime)
      throws InterruptedException {
    return true;
  }
}
