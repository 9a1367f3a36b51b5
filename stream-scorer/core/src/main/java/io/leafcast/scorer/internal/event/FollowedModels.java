package io.leafcast.scorer.internal.event;

import io.leafcast.modeltopic.internal.follow.ModelFollower;
import io.leafcast.modeltopic.internal.follow.ModelSelection;
import io.leafcast.modeltopic.internal.settings.SettingsSchedule;
import java.util.HashMap;
import java.util.Map;

/** Selects by the model topic, for one thread. */
final class FollowedModels implements ModelSelector {
  private final ModelFollower follower;
  private final Map<Integer, Boolean> hadHistory = new HashMap<>();

  FollowedModels(ModelFollower follower) {
    this.follower = follower;
  }

  @Override
  public ModelSelection choose(long time, boolean brokerStamped) throws InterruptedException {
    return follower.choose(time, brokerStamped);
  }

  @Override
  public SettingsSchedule settings() {
    return follower.settings();
  }

  @Override
  public boolean hasHadHistory(ModelSelection selection, long time) throws InterruptedException {
    if (selection.model() != null && selection.model().definition().features().history() != null) {
      return true;
    }
    Boolean known = hadHistory.get(selection.release());
    if (known == null) {
      known = follower.withHistory(Long.MIN_VALUE, time).isPresent();
      hadHistory.put(selection.release(), known);
    }
    return known;
  }
}
