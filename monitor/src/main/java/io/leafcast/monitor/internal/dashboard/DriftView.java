package io.leafcast.monitor.internal.dashboard;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.monitor.internal.pooled.Pool;
import io.leafcast.monitor.internal.pooled.QualityPool;
import io.leafcast.monitor.internal.pooled.TrafficPool;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.LongFunction;
import java.util.function.ToDoubleFunction;

/**
 * A version's drift, or why it has none. A history feature that is short of its window differs from
 * training with no change in the events, so it is marked as cold, and so is the score that uses it.
 *
 * @param coldAt gives the history features that were cold at an event time
 */
record DriftView(ModelTopicView releases, LongFunction<List<String>> coldAt) {
  private static final int MOST_COLUMNS = 50;
  private static final int ENOUGH_EVENTS = 5000;

  /** Only the latest periods are pooled, so that an old calm hides no new drift. */
  static boolean isEnough(Pool pool) {
    return pool.traffic().scored() >= ENOUGH_EVENTS;
  }

  ObjectNode json(int version, TrafficPool traffic) {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    ModelTopicView.Training training = releases.trainingOf(version).orElse(null);
    if (traffic.scored() == 0) {
      return json.put("absent", "No figures for version " + version + " yet");
    }
    if (training == null) {
      return json.put("absent", "The model of version " + version + " is being read");
    }
    if (!training.isReadable()) {
      return json.put("absent", "The model of version " + version + " is pruned or unreadable");
    }
    Provenance seen = training.provenance();
    if (seen.scores() == null && seen.columns().isEmpty()) {
      return json.put(
          "absent",
          "Version " + version + " is imported, and has no training rows to compare with");
    }
    Set<String> cold = training.columnsUsing(coldAt.apply(traffic.span().from()));
    ToDoubleFunction<JsonNode> worry =
        column ->
            column.path("cold").asBoolean()
                ? -1
                : Math.max(column.path("drift").asDouble(), column.path("unseen").asDouble());
    json.put("scored", traffic.scored())
        .put("score", QualityPool.defined(traffic.scoreDrift(seen)))
        .put("isScoreCold", !cold.isEmpty())
        .set("span", traffic.span().json());
    json.putArray("columns")
        .addAll(
            traffic.columns(seen).stream()
                .map(column -> column.put("cold", cold.contains(column.path("column").asText())))
                .sorted(Comparator.comparingDouble(worry).reversed())
                .limit(MOST_COLUMNS)
                .toList());
    return json;
  }
}
