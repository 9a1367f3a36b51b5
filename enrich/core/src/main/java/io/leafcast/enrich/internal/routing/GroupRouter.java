package io.leafcast.enrich.internal.routing;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.state.KeyStore;
import io.leafcast.enrich.internal.state.KeyUpdate;
import io.leafcast.enrich.internal.state.StateSpace;
import io.leafcast.enrich.internal.state.StateStore;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.history.internal.windows.ObservationReader;
import io.leafcast.model.internal.history.HistoryFeature;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import io.leafcast.schemas.internal.score.Score;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Routes one source's records for one group, from that group's own position. */
final class GroupRouter {
  private static final String POSITION = "position";
  private static final String SPAN = "span";
  private static final Pattern THREE_DECIMALS = Pattern.compile(".*\\.\\d{3}");

  final FeatureGroup group;
  final TimeSpan span;

  /** The offset of the first record that it has not seen. */
  long next;

  private final OperatorContext context;
  private final StateSpace space;
  private final boolean isExamples;
  private final ObservationReader reader;
  private final List<KeyLayout> layouts;
  private final List<String> inputs;
  private final int[] inputsOfLabels;
  private final List<Outbox> outboxes;
  private @Nullable KeyStore localKeys;

  /** The place in the order of its last record, or the watermark if that is later. */
  private long order;

  private long watermark;
  private boolean changed;

  GroupRouter(
      OperatorContext context,
      FeatureGroup group,
      int source,
      StateStore store,
      Consumer<OperatorMessage> out) {
    this.context = context;
    this.group = group;
    HistoryPlan plan = context.plan();
    isExamples = source >= plan.partitions();
    space = StateSpace.of(store, group.id()).child("router");
    reader = new ObservationReader(group.history());
    layouts = KeyLayout.of(group.history());
    inputs = group.history().inputs();
    inputsOfLabels =
        group.history().features().stream()
            .filter(each -> each.function().needsLabels())
            .flatMap(HistoryFeature::inputs)
            .distinct()
            .mapToInt(inputs::indexOf)
            .toArray();
    long[] stored = space.longs(POSITION, group.start(source), 0, 0);
    next = stored[0];
    order = stored[1];
    watermark = stored[2];
    span = new TimeSpan(space.longs(SPAN));
    outboxes =
        group.isShuffled()
            ? IntStream.range(0, plan.partitions())
                .mapToObj(
                    shard ->
                        new Outbox(
                            OperatorMessage.Kind.UPDATES, plan, group.id(), source, shard, out))
                .toList()
            : List.of(new Outbox(OperatorMessage.Kind.ANSWERS, plan, group.id(), 0, source, out));
  }

  /**
   * Routes a record, and returns what is worth counting about it, if anything.
   *
   * @param keys gains what a later label of this event will need
   */
  EnrichCounts.@Nullable Count route(
      SourceRecord record, Supplier<Event> event, boolean wantsAnswer, Map<String, String> keys) {
    if (record.timestamp() < watermark) {
      context.counts().add(EnrichCounts.Count.LATE);
    }
    order = Math.max(order, record.timestamp());
    next = record.offset() + 1;
    changed = true;
    try {
      Observation seen = reader.read(event.get());
      if (isExamples) {
        // An event that had its own label gave it when it came.
        boolean counts =
            seen.label() == Score.NO_LABEL
                && record.label() != Score.NO_LABEL
                && send(record, seen.asLabel(record.label()), false) > 0;
        return counts ? EnrichCounts.Count.LABELS : null;
      }
      if (!seen.hasTime()) {
        return EnrichCounts.Count.WITHOUT_TIME;
      }
      int sent = send(record, seen, wantsAnswer);
      span.add(seen.time());
      if (wantsAnswer && seen.label() == Score.NO_LABEL && inputsOfLabels.length > 0) {
        addKeys(seen, keys);
      }
      return sent < layouts.size() ? EnrichCounts.Count.WITHOUT_KEY : null;
    } catch (BadEventException refusal) {
      if (wantsAnswer) {
        deliver(
            new KeyRequest(order, record.offset(), true, null, Enrichment.problemOf(refusal)), 0);
      }
      return isExamples ? null : EnrichCounts.Count.UNREADABLE;
    }
  }

  /** Notes that no record lies between its position and the offset. */
  void skipTo(long offset) {
    advance(offset, watermark);
  }

  void advance(long offset, long time) {
    changed |= offset > next || time > watermark;
    next = Math.max(next, offset);
    watermark = Math.max(watermark, time);
    order = Math.max(order, time);
  }

  boolean isFull() {
    for (Outbox outbox : outboxes) {
      if (outbox.isFull()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Sends its entries, and with {@code always} tells the receivers that get none how far it has
   * come.
   */
  void flush(boolean always) {
    outboxes.forEach(
        outbox ->
            outbox.send(
                next, group.isShuffled() ? order : 0, Map.of(), always || !group.isShuffled()));
    if (changed) {
      space.putLongs(POSITION, next, order, watermark);
      space.putLongs(SPAN, span.state);
      changed = false;
    }
    if (localKeys != null) {
      localKeys.save();
    }
  }

  /** Returns the count of keys that the record has. */
  private int send(SourceRecord record, Observation seen, boolean wantsAnswer) {
    int sent = 0;
    for (int key = 0; key < layouts.size(); key++) {
      String value =
          isExamples && !layouts.get(key).needsLabels() ? null : layouts.get(key).key(seen);
      if (value != null) {
        requirePlaced(record, value);
        deliver(
            new KeyRequest(
                order, record.offset(), wantsAnswer, new KeyUpdate(order, key, value, seen), ""),
            (int) Long.remainderUnsigned(Hashes.of(value), outboxes.size()));
        sent++;
      }
    }
    return sent;
  }

  private void deliver(KeyRequest request, int shard) {
    if (group.isShuffled()) {
      request.write(layouts, outboxes.get(shard).entries);
      return;
    }
    if (localKeys == null) {
      localKeys = new KeyStore(space.child("keys"), layouts, context::cacheBytesOfAGroup);
    }
    request.applyTo(localKeys, outboxes.get(0).entries);
  }

  private void requirePlaced(SourceRecord record, String key) {
    if (group.isShuffled() || context.plan().partitions() == 1 || record.isPlacedBy().test(key)) {
      return;
    }
    if (group.mode() == FeatureGroup.Mode.LOCAL) {
      throw new PlanChangedException(group.id());
    }
    throw new BadEventException(
        BadEventException.Kind.NO_HISTORY,
        "the other events are partitioned by %s, and this one is not; send it with that value as its key"
            .formatted(group.history().keys().get(0).get(0)));
  }

  private void addKeys(Observation seen, Map<String, String> keys) {
    keys.putIfAbsent(inputs.get(0), Instant.ofEpochMilli(seen.time()).toString());
    for (int input : inputsOfLabels) {
      String text = seen.texts()[input];
      if (text != null) {
        // With a closing zero, 1.234 is not taken for a thousand where commas are the decimal mark.
        keys.putIfAbsent(
            inputs.get(input),
            !Double.isNaN(seen.numbers()[input]) && THREE_DECIMALS.matcher(text).matches()
                ? text + "0"
                : text);
      }
    }
  }
}
