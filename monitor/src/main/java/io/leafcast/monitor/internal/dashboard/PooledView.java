package io.leafcast.monitor.internal.dashboard;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.modeltopic.internal.entries.Entry;
import io.leafcast.modeltopic.internal.entries.ReleaseHistory;
import io.leafcast.modeltopic.internal.listing.VersionListing;
import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.health.StreamHealth;
import io.leafcast.monitor.internal.pooled.Pool;
import io.leafcast.monitor.internal.pooled.PooledHistory;
import io.leafcast.monitor.internal.pooled.QualityPool;
import io.leafcast.monitor.internal.pooled.TimeSpan;
import io.leafcast.monitor.internal.pooled.VersionGroup;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The figures of a time range, for each group of versions and each period, as the page shows them.
 */
final class PooledView {
  private static final int MOST_GROUPS = 12;
  private static final int MOST_RELEASES = 100;

  private final TimeRange range;
  private final StreamHealth stream;
  private final PooledHistory history;
  private final DriftView drift;
  private final ModelTopicView releases;
  private final JoinRules rules;
  private final @Nullable Long chosenAge;

  /** The label age of the early figures that stand in for periods whose wait still runs. */
  private final long previewAge;

  private final NavigableMap<Long, Map<VersionGroup, Pool>> periods;
  private final Map<VersionGroup, Pool> totals = new HashMap<>();

  /** It throws {@link IllegalArgumentException} on a wrong query. */
  PooledView(Map<String, String> query, StreamHealth stream, DriftView drift) {
    this.stream = stream;
    this.drift = drift;
    history = stream.history();
    releases = drift.releases();
    rules = stream.rules();
    range = TimeRange.of(query, history, rules, stream.now());
    chosenAge =
        Optional.ofNullable(query.get("labelAge"))
            .map(age -> age.equals("final") ? Pool.FINAL : Spans.parse(age))
            .orElse(null);
    periods = history.since(range.from(), range.resolution()).headMap(range.to(), false);
    periods
        .values()
        .forEach(
            pools ->
                pools.forEach(
                    (group, pool) ->
                        totals.computeIfAbsent(group, first -> new Pool()).merge(pool)));
    previewAge =
        labelAges().filter(age -> age <= rules.labelWait().toMillis() / 8).reduce(0L, Math::max);
  }

  ObjectNode json() {
    long age = Objects.requireNonNullElseGet(chosenAge, this::latestCommonAge);
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("range", Spans.text(range.to() - range.from()))
            .put("from", range.from())
            .put("to", range.to())
            .put("by", range.resolution().name().toLowerCase(Locale.ROOT))
            .put("period", period())
            .put("labelAge", text(age))
            .put("previewAge", text(previewAge))
            .put("newest", history.newest())
            .put("hasNoLabel", stream.hasNoLabel())
            .put("groupsLeftOut", Math.max(0, totals.size() - MOST_GROUPS));
    labelAges().map(PooledView::text).forEach(json.putArray("labelAges")::add);
    history
        .outages()
        .all()
        .filter(outage -> outage.to() > range.from() && outage.from() < range.to())
        .map(TimeSpan::json)
        .forEach(json.putArray("labelOutages")::add);
    releases(json.putArray("releases"));
    throughput(json.putArray("throughput"));
    json.putArray("groups").addAll(groups().map(group -> group(group, age)).toList());
    return json;
  }

  /** The groups that are shown: those in use, and then the newest. */
  Stream<VersionGroup> groups() {
    return totals.keySet().stream()
        .sorted(
            Comparator.comparing(this::isInUse)
                .thenComparing(group -> Collections.max(total(group).versions()))
                .reversed())
        .limit(MOST_GROUPS);
  }

  static String text(long labelAge) {
    return labelAge == Pool.FINAL ? "final" : Spans.text(labelAge);
  }

  /** The figures with their label age and their period. */
  static ObjectNode figures(QualityPool quality, long labelAge) {
    return quality.figures().put("labelAge", text(labelAge)).set("span", quality.span().json());
  }

  private Stream<Long> labelAges() {
    return totals.values().stream().flatMap(pool -> pool.labelAges().stream()).distinct().sorted();
  }

  /** Versions that are in use are compared at an age that all of them have reached. */
  private long latestCommonAge() {
    List<VersionGroup> measured =
        totals.keySet().stream().filter(group -> !total(group).labelAges().isEmpty()).toList();
    List<VersionGroup> inUse = measured.stream().filter(this::isInUse).toList();
    return (inUse.isEmpty() ? measured : inUse)
        .stream().mapToLong(group -> total(group).labelAges().last()).min().orElse(Pool.FINAL);
  }

  private ObjectNode group(VersionGroup group, long age) {
    Pool total = total(group);
    int latest = Collections.max(total.versions());
    long ownAge =
        Objects.requireNonNullElseGet(
            chosenAge, () -> total.labelAges().isEmpty() ? Pool.FINAL : total.labelAges().last());
    ObjectNode json =
        JsonNodeFactory.instance
            .objectNode()
            .put("version", latest)
            .put("trees", releases.treesOf(latest))
            .put("versions", total.versions().size())
            .put("role", releases.role(group))
            .put("scored", total.traffic().scored());
    json.set("span", total.traffic().span().json());
    json.set("quality", figures(quality(total, age), age));
    json.set("latestQuality", figures(quality(total, ownAge), ownAge));
    json.set("scoreBins", total.traffic().bins());
    json.set("calibrationBins", quality(total, age).bins());
    json.set(
        "drift",
        drift.json(latest, PooledHistory.latest(periods, group, DriftView::isEnough).traffic()));
    ArrayNode series = json.putArray("periods");
    for (Map.Entry<Long, Map<VersionGroup, Pool>> period : periods.entrySet()) {
      Pool pool = period.getValue().get(group);
      if (pool != null) {
        ObjectNode figures =
            quality(pool, age)
                .figures()
                .put("start", period.getKey())
                .put("scored", pool.traffic().scored());
        if (age == Pool.FINAL
            && !pool.labelAges().contains(Pool.FINAL)
            && pool.labelAges().contains(previewAge)
            && period.getKey() + period() + rules.labelWait().toMillis() > stream.now()) {
          figures.set("early", quality(pool, previewAge).figures());
        }
        series.add(figures);
      }
    }
    return json;
  }

  /** With no label at all, every event would count as a negative. */
  private QualityPool quality(Pool pool, long age) {
    return stream.hasNoLabel() ? new QualityPool() : pool.quality(age);
  }

  /** The releases in the range that people made. */
  private void releases(ArrayNode into) {
    var made = new ArrayList<JsonNode>();
    Entry.Release before = null;
    for (ReleaseHistory.Released released : releases.applied()) {
      if (released.effectiveAt() >= range.from()
          && released.effectiveAt() < range.to()
          && !Changes.isLearnt(released.release())) {
        made.add(
            VersionListing.json(released)
                .put("text", Changes.describe(released.release(), before)));
      }
      before = released.release();
    }
    into.addAll(made.subList(Math.max(0, made.size() - MOST_RELEASES), made.size()));
  }

  /**
   * A period that is known to have had no event has a rate of 0. The first and the last period
   * count only for the time that is known.
   */
  private void throughput(ArrayNode into) {
    long known = stream.countedUpTo();
    var events = new TreeMap<Long, Long>();
    periods.forEach(
        (start, pools) ->
            events.put(
                start, pools.values().stream().mapToLong(pool -> pool.traffic().answered()).sum()));
    long first = Math.max(range.from(), history.oldest());
    long end = Math.min(known, range.to());
    for (long time = first; time < end; time += period()) {
      events.putIfAbsent(start(time), 0L);
    }
    if (first < end) {
      events.putIfAbsent(start(end - 1), 0L);
    }
    // A window that began before the range is not among the periods, and may have had events.
    events
        .tailMap(range.resolution().start(range.from()))
        .forEach(
            (start, count) -> {
              long covered = Math.min(start + period(), known) - Math.max(start, history.oldest());
              if (covered > 0) {
                into.addObject()
                    .put("start", start)
                    .put("rate", 1000.0 * count / Math.max(covered, rules.window().toMillis()));
              }
            });
  }

  private long start(long time) {
    return period() > range.resolution().length
        ? time - time % period()
        : range.resolution().start(time);
  }

  private long period() {
    return Math.max(range.resolution().length, rules.window().toMillis());
  }

  private Pool total(VersionGroup group) {
    return requireNonNull(totals.get(group));
  }

  private boolean isInUse(VersionGroup group) {
    return !releases.role(group).equals("past");
  }
}
