package io.leafcast.enrich.internal.routing;

import static java.util.Objects.requireNonNull;

import io.leafcast.enrich.internal.plan.HistoryPlan;
import io.leafcast.enrich.internal.state.LabelUpdate;
import io.leafcast.enrich.internal.state.StateSpace;
import io.leafcast.enrich.internal.state.StateStore;
import io.leafcast.schemas.internal.event.Event;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The first operator: it reads one partition of the events, or the labels of a user's Flink job. A
 * group that is behind the engine's consumer gets old records through {@link #fill}, until it has
 * caught up.
 */
public final class Router {
  private static final String FORWARDED = "forwarded";
  private final OperatorContext context;
  private final int source;
  private final StateStore store;
  private final Consumer<OperatorMessage> out;
  private final StateSpace space;

  /** Takes the events to their assembler; null for labels. */
  private final @Nullable Outbox events;

  private HistoryPlan plan;
  private LeftoverState leftovers;
  private List<GroupRouter> groups = List.of();

  /** The engine's consumer hands over no more records below this offset that a group needs. */
  private long read;

  private long forwarded;
  private long savedForwarded;

  public Router(
      OperatorContext context, int source, StateStore store, Consumer<OperatorMessage> out) {
    this.context = context;
    this.source = source;
    this.store = store;
    this.out = out;
    plan = context.plan();
    leftovers = new LeftoverState(plan, store);
    boolean isEvents = source < plan.partitions();
    space = StateSpace.of(store, plan.origin().id()).child(plan.stateName("router", source));
    events =
        isEvents
            ? new Outbox(OperatorMessage.Kind.EVENTS, plan, plan.origin().id(), source, source, out)
            : null;
    forwarded = space.longs(FORWARDED, isEvents ? plan.origin().firstOffsets().get(source) : 0)[0];
    savedForwarded = forwarded;
    openGroups();
    read = position();
  }

  /**
   * The offset from which it needs its source. It passes over what it has seen, so an earlier one
   * does too.
   */
  public long position() {
    long ofGroups =
        groups.stream()
            .filter(group -> !plan.filling().contains(group.group.id()))
            .mapToLong(group -> group.next)
            .min()
            .orElse(forwarded);
    return events == null ? ofGroups : Math.min(ofGroups, forwarded);
  }

  /** The offset after the last record that it has taken. */
  public long end() {
    return forwarded;
  }

  /** Takes records in the order of their offsets. */
  public void accept(List<SourceRecord> records) {
    followPlan();
    long firstUnwritten = firstUnwritten();
    if (!records.isEmpty()) {
      groups.stream()
          .filter(group -> group.next >= read)
          .forEach(group -> group.noteGapTo(records.get(0).offset()));
    }
    for (SourceRecord record : records) {
      if (route(record, record.payload() != null && record.offset() >= firstUnwritten)) {
        flush(true);
      }
    }
    flush(false);
  }

  /** Takes the next record of a source that holds labels. The next {@link #tick} sends it. */
  public void accept(LabelUpdate label) {
    for (GroupRouter group : groups) {
      group.route(forwarded, label);
      if (group.isFull()) {
        group.flush(true);
      }
    }
    read = ++forwarded;
  }

  /** The offset from which some group needs records that the engine's consumer has passed. */
  public OptionalLong behind() {
    return groups.stream().mapToLong(group -> group.next).filter(next -> next < read).min();
  }

  /** Takes all the records from {@link #behind} up to an offset. */
  public void fill(List<SourceRecord> records, long end) {
    groups.forEach(group -> fill(group, records, end));
    flush(false);
  }

  /**
   * Notes that no record below the offset is still to come, and none from it on is stamped before
   * the time.
   */
  public void advance(long offset, long time) {
    groups.stream()
        .filter(group -> group.next >= read)
        .forEach(group -> group.advance(offset, time));
    read = Math.max(read, offset);
    forwarded = Math.max(forwarded, offset);
  }

  /** Tells every receiver how far it has come. The engine calls it many times a second. */
  public void tick() {
    followPlan();
    groups.forEach(GroupRouter::tick);
    flush(true);
  }

  private void fill(GroupRouter group, List<SourceRecord> records, long end) {
    long firstUnwritten = firstUnwritten();
    if (!records.isEmpty() && group.next < read) {
      group.noteGapTo(Math.min(read, records.get(0).offset()));
    }
    for (SourceRecord record : records) {
      if (record.offset() >= group.next && record.offset() < read) {
        if (!group.isReadyFor(record)) {
          return;
        }
        group.route(
            record, record.event(), record.payload() != null && record.offset() >= firstUnwritten);
        if (group.isFull()) {
          group.flush(true);
        }
      }
    }
    group.skipTo(Math.min(end, read));
  }

  private void followPlan() {
    HistoryPlan latest = context.plan();
    if (latest.epoch() > plan.epoch()) {
      plan = latest;
      leftovers = new LeftoverState(plan, store);
      openGroups();
    }
    leftovers.deleteSome();
  }

  /** A group that the plan still has keeps its router, and with that its cache. */
  private void openGroups() {
    List<GroupRouter> before = groups;
    groups =
        plan.groups().stream()
            .filter(group -> events != null || group.needsLabels())
            .map(
                group ->
                    before.stream()
                        .filter(open -> open.group.equals(group))
                        .findAny()
                        .orElseGet(() -> new GroupRouter(context, group, source, store, out)))
            .toList();
  }

  private long firstUnwritten() {
    return events == null ? Long.MAX_VALUE : context.firstUnwritten(source);
  }

  /** Returns whether a chunk is full. */
  private boolean route(SourceRecord record, boolean isWritten) {
    Supplier<Event> event = decodedOnce(record.event());

    EnrichCounts.Count count = null;
    boolean isFull = false;
    for (GroupRouter group : groups) {
      if (group.next >= read && record.offset() >= group.next && group.isReadyFor(record)) {
        EnrichCounts.Count own = group.route(record, event, isWritten);
        count = count == null ? own : count;
        isFull |= group.isFull();
      }
    }
    read = Math.max(read, record.offset() + 1);
    if (record.offset() >= forwarded) {
      forwarded = record.offset() + 1;
      if (count != null) {
        context.counts().add(count);
      }
      if (events != null && record.payload() == null) {
        context.counts().add(EnrichCounts.Count.WARM_UP);
      } else if (events != null && isWritten) {
        new Assembler.Waiting(record.offset(), requireNonNull(record.payload()), Map.of())
            .write(events.entries);
        isFull |= events.isFull();
      }
    }
    return isFull;
  }

  private void flush(boolean always) {
    groups.forEach(group -> group.flush(always));
    if (events != null) {
      events.send(forwarded, 0, Map.of(), always);
    }
    if (forwarded != savedForwarded) {
      space.putLongs(FORWARDED, forwarded);
      savedForwarded = forwarded;
    }
  }

  private Supplier<Event> decodedOnce(Supplier<Event> decoder) {
    var decoded = new AtomicReference<@Nullable Event>();
    return groups.size() == 1
        ? decoder
        : () ->
            requireNonNull(decoded.updateAndGet(known -> known == null ? decoder.get() : known));
  }
}
