package io.leafcast.enrich.internal.routing;

import io.leafcast.enrich.internal.plan.Enrichment;
import io.leafcast.enrich.internal.plan.FeatureGroup;
import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.state.Arrival;
import io.leafcast.enrich.internal.state.GroupState;
import io.leafcast.enrich.internal.state.KeyUpdate;
import io.leafcast.enrich.internal.state.LabelUpdate;
import io.leafcast.enrich.internal.state.StateSpace;
import io.leafcast.enrich.internal.state.StateStore;
import io.leafcast.enrich.internal.state.StateTransfer;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Routes one source's records for one group, from that group's own position. */
final class GroupRouter {
  private static final String POSITION = "position";

  final FeatureGroup group;

  /** The offset of the first record that it has not seen. */
  long next;

  private final OperatorContext context;
  private final int source;
  private final StateSpace space;
  private final List<KeyLayout> layouts;
  private final List<Outbox> outboxes;
  private final ArrivalReader reader;

  /**
   * The state of its own partition's keys: for good with no shuffle, and otherwise while it moves
   * to the shards.
   */
  private @Nullable GroupState local;

  private boolean isMoving;

  /**
   * The place in the order of its last record, or with a shuffle the watermark if that is later.
   */
  private long order;

  private long watermark;

  /** Whether records were lost whose place in the order is not known yet. */
  private boolean hasGap;

  private Map<Long, Long> span = Map.of();
  private boolean changed;

  GroupRouter(
      OperatorContext context,
      FeatureGroup group,
      int source,
      StateStore store,
      Consumer<OperatorMessage> out) {
    this.context = context;
    this.group = group;
    this.source = source;
    HistoryPlan plan = context.plan();
    space = StateSpace.of(store, group.id()).child(plan.stateName("router", source));
    reader = new ArrivalReader(group.history(), plan.origin().eventsTopic() + "-" + source + "-");
    layouts = KeyLayout.of(group.history());
    long start = group.start(source);
    long[] stored = Arrays.copyOf(space.longs(POSITION, start, 0, 0, start > 0 ? 1 : 0), 4);
    next = stored[0];
    order = stored[1];
    watermark = stored[2];
    hasGap = stored[3] == 1;
    isMoving = group.isShuffled() && StateTransfer.isDue(space.child("keys"));
    outboxes =
        group.isShuffled()
            ? IntStream.range(0, plan.shards())
                .mapToObj(
                    shard ->
                        new Outbox(
                            OperatorMessage.Kind.REQUESTS, plan, group.id(), source, shard, out))
                .toList()
            : List.of(new Outbox(OperatorMessage.Kind.ANSWERS, plan, group.id(), 0, source, out));
  }

  /**
   * Whether it can take the record in this call. If not, it falls behind, and gets the record again
   * later.
   */
  boolean isReadyFor(SourceRecord record) {
    return !isMoving
        && (group.isShuffled() || local().catchUp(Math.max(order, record.timestamp())));
  }

  /** Routes a record, and returns what is worth counting about it, if anything. */
  EnrichCounts.@Nullable Count route(
      SourceRecord record, Supplier<Event> event, boolean wantsAnswer) {
    moveTo(record.offset(), record.timestamp());
    try {
      Observation seen = reader.read(record, event.get());
      int sent = 0;
      for (int key = 0; key < layouts.size(); key++) {
        String value = layouts.get(key).key(seen);
        if (value != null) {
          requirePlaced(record, value);
          send(record, new KeyUpdate(order, key, value, seen), value, wantsAnswer);
          sent++;
        }
      }
      if (sent == 0 && reader.mayRepeat()) {
        send(record, null, reader.id(), wantsAnswer);
      }
      return !seen.hasTime()
          ? EnrichCounts.Count.WITHOUT_TIME
          : sent < layouts.size() ? EnrichCounts.Count.WITHOUT_KEY : null;
    } catch (BadEventException refusal) {
      if (wantsAnswer) {
        deliver(
            new KeyRequest(
                order,
                record.offset(),
                true,
                new KeyRequest.Problem(Enrichment.problemOf(refusal))),
            "");
      }
      return EnrichCounts.Count.UNREADABLE;
    }
  }

  /** Routes a label of a source that holds labels. */
  void route(long offset, LabelUpdate label) {
    moveTo(offset, label.time());
    deliver(new KeyRequest(order, offset, false, new KeyRequest.OfLabel(label)), null);
  }

  /**
   * Looks whether retention has removed records between its position and the offset, which it is
   * about to pass over.
   */
  void noteGapTo(long offset) {
    OperatorContext.Logs logs = context.logs();
    if (offset > next && !isMoving && logs != null && logs.hasRemoved(source, next, offset)) {
      // The other partitions' events are affected from now on, and this one's tell until when.
      announceLoss();
      hasGap = true;
      changed = true;
    }
  }

  /** Notes that no record lies between its position and the offset. */
  void skipTo(long offset) {
    advance(offset, watermark);
  }

  void advance(long offset, long time) {
    if (isMoving) {
      return;
    }
    noteGapTo(offset);
    changed |= offset > next;
    next = Math.max(next, offset);
    if (group.isShuffled() && time > watermark) {
      boolean hadRecords = order > 0;
      changed = true;
      watermark = time;
      order = Math.max(order, time);
      if (hasGap && hadRecords) {
        announceLoss();
      }
      hasGap = false;
    }
  }

  boolean isFull() {
    for (Outbox outbox : outboxes) {
      if (outbox.isFull()) {
        return true;
      }
    }
    return false;
  }

  /** Does what needs no record. The engine calls it many times a second. */
  void tick() {
    if (isMoving) {
      isMoving = !StateTransfer.sendSome(space.child("keys"), local(), this::sendPiece);
      local = isMoving ? local : null;
    } else if (!group.isShuffled()) {
      span = Map.of(group.id(), local().span());
    }
  }

  /**
   * Sends its entries, and with {@code always} tells the receivers that get none how far it has
   * come.
   */
  void flush(boolean always) {
    long reached = group.isShuffled() && !isMoving ? order : 0;
    outboxes.forEach(outbox -> outbox.send(next, reached, span, always || !group.isShuffled()));
    if (changed) {
      space.putLongs(POSITION, next, order, watermark, hasGap ? 1 : 0);
      changed = false;
    }
    if (local != null) {
      local.save();
    }
  }

  /** The shard of a key's value. Stored keys lie where this put them, so it must never change. */
  static int shardOf(String value, int shards) {
    return (int) Long.remainderUnsigned(Hashes.of(value), shards);
  }

  private void moveTo(long offset, long timestamp) {
    if (group.isShuffled() && timestamp < watermark) {
      context.counts().add(EnrichCounts.Count.LATE);
    }
    if (!group.isShuffled()
        || timestamp - System.currentTimeMillis() < SourceRecord.FAR_AHEAD_MILLIS) {
      order = Math.max(order, timestamp);
    }
    if (hasGap) {
      announceLoss();
      hasGap = false;
    }
    next = offset + 1;
    changed = true;
  }

  private void announceLoss() {
    deliver(new KeyRequest(order, next, false, new KeyRequest.Loss()), null);
  }

  private void send(
      SourceRecord record, @Nullable KeyUpdate update, String value, boolean wantsAnswer) {
    var arrival = new Arrival(update, reader.id(), reader.mayRepeat(), record.payload() == null);
    deliver(
        new KeyRequest(order, record.offset(), wantsAnswer, new KeyRequest.OfEvent(arrival)),
        value);
  }

  /** A piece comes before every event, and may be large. */
  private void sendPiece(@Nullable String value, byte[] piece) {
    deliver(new KeyRequest(0, next, false, new KeyRequest.Piece(piece)), value);
    outboxes.stream().filter(Outbox::isFull).forEach(outbox -> outbox.send(next, 0, span, false));
  }

  /** Delivers to the holder of a key's value, or with null to every holder. */
  private void deliver(KeyRequest request, @Nullable String value) {
    if (!group.isShuffled()) {
      request.applyTo(local(), outboxes.get(0).entries);
    } else if (value == null) {
      outboxes.forEach(outbox -> request.write(layouts, outbox.entries));
    } else {
      request.write(layouts, outboxes.get(shardOf(value, outboxes.size())).entries);
    }
  }

  /** Opening it may write to the store, which an engine allows only once the operator runs. */
  private GroupState local() {
    if (local == null) {
      local = context.open(space.child("keys"), group, source == 0);
    }
    return local;
  }

  private void requirePlaced(SourceRecord record, String key) {
    if (!group.isShuffled() && context.plan().partitions() > 1 && !record.isPlacedBy().test(key)) {
      throw new PlanChangedException(group.id());
    }
  }
}
