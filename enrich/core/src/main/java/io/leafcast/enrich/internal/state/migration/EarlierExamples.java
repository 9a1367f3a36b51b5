package io.leafcast.enrich.internal.state.migration;

import com.fasterxml.jackson.databind.JsonNode;
import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.state.Arrival;
import io.leafcast.enrich.internal.state.GroupState;
import io.leafcast.enrich.internal.state.KeyUpdate;
import io.leafcast.enrich.internal.state.LabelCursor;
import io.leafcast.enrich.internal.state.LabelLog;
import io.leafcast.enrich.internal.state.LabelUpdate;
import io.leafcast.enrich.internal.state.StateSpace;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.history.internal.windows.Outcome;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.MapEvent;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Labels for the events that an earlier release enriched. It noted no ids, and put each event's
 * keys into its score instead, so these labels come as they did then: in the monitor's examples. A
 * shard reads those on from where that release had come, until they are of events from after the
 * upgrade.
 */
public final class EarlierExamples {
  private static final String UNTIL = "until";
  private static final long OVER = -1;

  private final StateSpace space;
  private final GroupState state;
  private final ObservationReader reader;
  private final List<KeyLayout> layouts;
  private final Predicate<String> isOwn;
  private @Nullable LabelCursor cursor;
  private long until;

  /** {@code isOwn} says whether a key's value belongs to this shard. */
  public EarlierExamples(
      StateSpace space, FeatureGroup group, GroupState state, Predicate<String> isOwn) {
    this.space = space;
    this.state = state;
    this.isOwn = isOwn;
    reader = new ObservationReader(group.history());
    layouts = KeyLayout.of(group.history());
    until = space.longs(UNTIL, System.currentTimeMillis() + Spans.HOUR)[0];
  }

  /**
   * The same as {@link GroupState#catchUp}.
   *
   * @param start gives the offsets up to which that release had added the examples to this shard
   */
  public boolean catchUp(long order, Supplier<LabelLog> examples, Supplier<long[]> start) {
    if (until == OVER) {
      return true;
    }
    if (cursor == null) {
      cursor = new LabelCursor(space, examples.get(), start);
      space.putLongs(UNTIL, until);
    }
    return cursor.catchUp(
        order,
        (label, isLate) -> {
          if (!label.keys().isEmpty()) {
            add(order, label);
          } else if (until != OVER && !label.id().isEmpty() && Long.parseLong(label.id()) > until) {
            until = OVER;
            space.putLongs(UNTIL, until);
          }
        });
  }

  /** Adds the label of an example that has keys. */
  public void add(long order, LabelUpdate label) {
    Observation event;
    try {
      event =
          reader
              .read(new MapEvent(label.keys()))
              .with(Outcome.UNKNOWN)
              .relabelled(Outcome.of(Math.max(0, Label.meaning(label.text()))));
    } catch (BadEventException notOfThisGroup) {
      return;
    }
    for (int key = 0; key < layouts.size(); key++) {
      String value = layouts.get(key).needsLabels() ? layouts.get(key).key(event) : null;
      if (value != null && isOwn.test(value)) {
        state.add(
            order, new Arrival(new KeyUpdate(order, key, value, event), "", false, false), false);
      }
    }
  }

  public void save() {
    if (cursor != null) {
      cursor.save();
    }
  }

  /** Reads an example that was written at this time. Its event's time takes the place of the id. */
  public static LabelUpdate labelOf(JsonNode example, long time) {
    String label = example.path("label").asText("");
    return new LabelUpdate(
        Long.toString(example.path("eventTime").asLong()),
        time,
        label,
        false,
        Label.meaning(label) == 0 ? Map.of() : keysOf(example));
  }

  private static Map<String, String> keysOf(JsonNode example) {
    var keys = new HashMap<String, String>();
    for (Map.Entry<String, JsonNode> field : example.path("features").properties()) {
      if (field.getKey().startsWith(Enrichment.KEY_PREFIX)) {
        keys.put(
            field.getKey().substring(Enrichment.KEY_PREFIX.length()), field.getValue().asText());
      }
    }
    return keys;
  }
}
