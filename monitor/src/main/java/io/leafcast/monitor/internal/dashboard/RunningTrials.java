package io.leafcast.monitor.internal.dashboard;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.monitor.internal.verdict.Evidence;
import io.leafcast.monitor.internal.verdict.Trial;
import io.leafcast.monitor.internal.verdict.TrialFigures;
import io.leafcast.monitor.internal.verdict.Verdict;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The verdict on each trial that runs, with its two versions' figures on the same windows. */
final class RunningTrials {
  private final Evidence evidence = new Evidence();
  private Map<Trial, TrialFigures> figures = Map.of();

  /** A trial must be known before its first Metrics record is added. */
  void follow(List<Trial> running) {
    var next = new LinkedHashMap<Trial, TrialFigures>();
    for (Trial trial : running) {
      next.put(
          trial,
          figures.values().stream()
              .filter(known -> known.areOf(trial))
              .findFirst()
              .orElseGet(() -> new TrialFigures(trial)));
    }
    figures = next;
  }

  void add(JsonNode record) {
    evidence.add(record);
    figures.values().forEach(each -> each.add(record));
  }

  List<ObjectNode> json(Duration labelWait) {
    return figures.entrySet().stream()
        .map(each -> json(each.getKey(), each.getValue(), labelWait))
        .toList();
  }

  private ObjectNode json(Trial trial, TrialFigures both, Duration labelWait) {
    Verdict verdict = evidence.judge(trial);
    ObjectNode json =
        verdict
            .json()
            .put("headline", verdict.headline())
            .put("evidence", verdict.evidence())
            .put("start", trial.start())
            .put("firstWaitEnds", trial.start() + labelWait.toMillis());
    both.pairs()
        .filter(pair -> pair.live().positives() + pair.challenger().positives() > 0)
        .findFirst()
        .ifPresent(
            pair -> {
              json.set("ofLive", PooledView.figures(pair.live(), pair.labelAge()));
              json.set("ofChallenger", PooledView.figures(pair.challenger(), pair.labelAge()));
            });
    return json;
  }
}
