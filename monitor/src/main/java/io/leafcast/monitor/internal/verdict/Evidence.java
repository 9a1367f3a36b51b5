package io.leafcast.monitor.internal.verdict;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import java.util.HashMap;
import java.util.Map;

/** The arms of all trials, summed from Metrics records. */
public final class Evidence {
  private record Key(int release, int version) {}

  private final Map<Key, Arm> arms = new HashMap<>();

  public void add(JsonNode record) {
    for (JsonNode arm : record.path("arms")) {
      arms.computeIfAbsent(
              new Key(arm.path("release").asInt(), record.path("version").asInt()),
              first -> new Arm())
          .add(arm);
    }
  }

  public Verdict judge(Trial trial) {
    var test = new SequentialTest();
    for (ReleaseHistory.Released released : trial.releases()) {
      int release = released.release().number();
      test.addRelease(
          arms.getOrDefault(new Key(release, trial.live()), new Arm()),
          arms.getOrDefault(new Key(release, trial.challenger()), new Arm()));
    }
    return test.verdict(trial);
  }
}
