package io.leafcast.monitor.internal.dashboard;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.internal.definition.Provenance;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.pooled.Pool;
import io.leafcast.monitor.internal.pooled.PooledHistory;
import io.leafcast.monitor.internal.pooled.QualityPool;
import io.leafcast.monitor.internal.pooled.TrafficPool;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The figures of a time range, for each group of versions and each period, as the page shows them.
 */
final class PooledView {
  private static final int MOST_GROUPS = 12;
  private static final int MOST_RELEASES = 100;
  private static final int MOST_COLUMNS = 50;
  private static final int ENOUGH_FOR_DRIFT = 5000;

  private final TimeRange range;
  private final PooledHistory history;
  private final ModelTopicView releases;
  private final JoinRules rules;
  private final long now;

  /** The label age of the early figures that stand in for periods whose wait still runs. */
  private final long previewAge;

  private final NavigableMap<Long, Map<Integer, Pool>> periods;
  private final Map<Integer, Pool> totals = new HashMap<>();

  PooledView(
      Map<String, String> query, PooledHistory history, ModelTopicView releases, JoinRules rules) {
    this.history = history;
    this.releases = releases;
    this.rules = rules;
    now = System.currentTimeMillis();
    range = TimeRange.of(query, history, rules, now);
    periods = history.since(now - range.length(), range.resolution());
    periods
        .values()
        .forEach(
            pools ->
                pools.forEach(
                    (group, pool) ->
                        totals.computeIfAbsent(group, first -> new Pool()).merge(pool)));
    previewAge =
        totals.values().stream()
            .flatMap(pool -> pool.labelAges().stream())
            .filter(age -> age <= rules.labelWait().toMillis() / 8)
            .reduce(0L, Math::max);
  }

  /** {@code labelAge} is a length of time or "final", and null chooses the latest that is known. */
  ObjectNode json(@Nullable String labelAge) {
    long age =
        labelAge == null
            ? latestCommonAge()
            : labelAge.equals("final") ? Pool.FINAL : Spans.parse(labelAge);
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("range", Spans.text(range.length()))
            .put("by", range.resolution().name().toLowerCase(Locale.ROOT))
            .put("period", period())
            .put("labelAge", text(age))
            .put("previewAge", text(previewAge))
            .put("newest", history.newest());
    totals.values().stream()
        .flatMap(pool -> pool.labelAges().stream())
        .distinct()
        .sorted()
        .map(PooledView::text)
        .forEach(json.putArray("labelAges")::add);
    json.set("release", releases.current().isObject() ? releases.current() : null);
    List<JsonNode> made =
        releases.manual().stream()
            .filter(release -> release.path("effectiveAt").asLong() >= now - range.length())
            .toList();
    json.putArray("releases")
        .addAll(made.subList(Math.max(0, made.size() - MOST_RELEASES), made.size()));
    throughput(json.putArray("throughput"));
    json.putArray("groups")
        .addAll(
            totals.keySet().stream()
                .sorted(
                    Comparator.comparing(this::isInUse)
                        .thenComparing(Comparator.naturalOrder())
                        .reversed())
                .limit(MOST_GROUPS)
                .map(group -> group(group, age))
                .toList());
    return json;
  }

  /** Versions that are in use are compared at an age that all of them have reached. */
  private long latestCommonAge() {
    List<Pool> measured =
        totals.values().stream().filter(pool -> !pool.labelAges().isEmpty()).toList();
    List<Pool> inUse =
        totals.keySet().stream()
            .filter(this::isInUse)
            .map(totals::get)
            .filter(measured::contains)
            .toList();
    return (inUse.isEmpty() ? measured : inUse)
        .stream().mapToLong(pool -> pool.labelAges().last()).min().orElse(Pool.FINAL);
  }

  private ObjectNode group(int group, long age) {
    Pool total = requireNonNull(totals.get(group));
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("version", group)
            .put("role", role(group))
            .put("learnt", total.versions().stream().filter(version -> version != group).count())
            .put("latest", Collections.max(total.versions()))
            .put("scored", total.traffic().scored());
    json.set("quality", total.quality(age).figures());
    json.set("scoreBins", total.traffic().bins());
    json.set("calibrationBins", total.quality(age).bins());
    ArrayNode series = json.putArray("periods");
    for (Map.Entry<Long, Map<Integer, Pool>> period : periods.entrySet()) {
      Pool pool = period.getValue().get(group);
      if (pool != null) {
        ObjectNode figures =
            pool.quality(age)
                .figures()
                .put("start", period.getKey())
                .put("scored", pool.traffic().scored());
        if (age == Pool.FINAL
            && !pool.labelAges().contains(Pool.FINAL)
            && pool.labelAges().contains(previewAge)) {
          figures.set("early", pool.quality(previewAge).figures());
        }
        series.add(figures);
      }
    }
    Provenance training = releases.training().get(group);
    if (training != null) {
      drift(recent(group), training, json.putObject("drift"));
    }
    return json;
  }

  /**
   * Pools the latest periods until they hold enough events, so that an old calm hides no new drift.
   */
  private TrafficPool recent(int group) {
    var recent = new Pool();
    for (Map<Integer, Pool> pools : periods.descendingMap().values()) {
      if (pools.containsKey(group) && recent.traffic().scored() < ENOUGH_FOR_DRIFT) {
        recent.merge(pools.get(group));
      }
    }
    return recent.traffic();
  }

  private static void drift(TrafficPool traffic, Provenance training, ObjectNode json) {
    ToDoubleFunction<JsonNode> worry =
        column -> Math.max(column.path("drift").asDouble(), column.path("unseen").asDouble());
    json.put("scored", traffic.scored())
        .put("score", QualityPool.defined(traffic.scoreDrift(training)));
    json.putArray("columns")
        .addAll(
            traffic.columns(training).stream()
                .sorted(Comparator.comparingDouble(worry).reversed())
                .limit(MOST_COLUMNS)
                .toList());
  }

  /** The first and the last period count only for the time that their windows cover. */
  private void throughput(ArrayNode into) {
    periods.forEach(
        (start, pools) -> {
          long events = pools.values().stream().mapToLong(pool -> pool.traffic().answered()).sum();
          long covered =
              Math.min(start + period(), history.newest()) - Math.max(start, history.oldest());
          if (events > 0) {
            into.addObject()
                .put("start", start)
                .put("rate", 1000.0 * events / Math.max(covered, rules.window().toMillis()));
          }
        });
  }

  private long period() {
    return Math.max(range.resolution().length, rules.window().toMillis());
  }

  private boolean isInUse(int group) {
    return !role(group).equals("past");
  }

  private String role(int group) {
    JsonNode release = releases.current();
    return Stream.of("canary", "shadow", "version")
        .filter(
            role ->
                release.path(role).isNumber()
                    && releases.groupOf(release.path(role).asInt()) == group)
        .map(role -> role.equals("version") ? "live" : role)
        .findFirst()
        .orElse("past");
  }

  private static String text(long labelAge) {
    return labelAge == Pool.FINAL ? "final" : Spans.text(labelAge);
  }
}
