package io.leafcast.monitor.internal.verdict;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.monitor.internal.pooled.LabelOutages;
import java.util.HashMap;
import java.util.Map;

/**
 * The arms of all trials, summed from Metrics records.
 *
 * <p>While the label feed is down every event looks negative, which favours the version that
 * predicts fewer positives. So a run of records with no positive counts only once a positive
 * follows it, and is left out if it should have had many.
 */
public final class Evidence {
  private record Key(int release, int version) {}

  private final Map<Key, Arm> arms = new HashMap<>();
  private final Map<Key, Arm> sinceAPositive = new HashMap<>();
  private final Map<Key, Arm> leftOut = new HashMap<>();
  private double expectedSince;

  public void add(JsonNode record) {
    boolean hasPositive = record.path("positives").asLong() > 0;
    if (hasPositive) {
      settleInto(isOutage() ? leftOut : arms);
    }
    for (JsonNode arm : record.path("arms")) {
      (hasPositive ? arms : sinceAPositive)
          .computeIfAbsent(
              new Key(arm.path("release").asInt(), record.path("version").asInt()),
              first -> new Arm())
          .add(arm);
    }
    expectedSince = hasPositive ? 0 : expectedSince + record.at("/sums/expected").asDouble();
  }

  public Verdict judge(Trial trial) {
    var test = new SequentialTest();
    long unused = 0;
    for (ReleaseHistory.Released released : trial.releases()) {
      int release = released.release().number();
      var challenger = new Key(release, trial.challenger());
      test.addRelease(of(arms, new Key(release, trial.live())), of(arms, challenger));
      unused +=
          of(leftOut, challenger).labelled
              + (isOutage() ? of(sinceAPositive, challenger).labelled : 0);
    }
    return test.verdict(trial, unused);
  }

  private boolean isOutage() {
    return expectedSince >= LabelOutages.EXPECTED_IN_AN_OUTAGE;
  }

  private void settleInto(Map<Key, Arm> sums) {
    sinceAPositive.forEach((key, arm) -> sums.merge(key, arm, Arm::merge));
    sinceAPositive.clear();
  }

  private static Arm of(Map<Key, Arm> sums, Key key) {
    return sums.getOrDefault(key, new Arm());
  }
}
