package io.leafcast.enrich.internal.state;

import io.leafcast.history.internal.windows.EventClock;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import org.jspecify.annotations.Nullable;

/**
 * From when a group's history is complete, and how far it has come, by the events' own times. It
 * begins with the first events, and again after each loss. Rows that warm it up move that beginning
 * back, if they reach up to it. No few events with wrong clocks move either end.
 */
final class Coverage {
  private static final String STATE = "coverage";

  /** The beginning of a history that an earlier release began, which did not note it. */
  private static final long ALWAYS = Long.MIN_VALUE / 4;

  private static final long NOT_YET = Long.MAX_VALUE / 4;

  /**
   * After a loss, the beginning is the latest of so many times, since the first may be those of
   * late events.
   */
  private static final int SAMPLED_AFTER_A_LOSS = 8;

  private final StateSpace space;
  private final long leastGap;
  private EventClock clock = new EventClock();

  /** The first times since the start or a loss, while they still decide the beginning. */
  private @Nullable EventClock first;

  /** The first times of the rows that warm it up after other events have come. */
  private EventClock earlier = new EventClock();

  private long from;
  private boolean isAfterLoss;
  private boolean hasScored;
  private boolean changed;

  /** {@code leastGap} is a pause between events that is surely no gap. */
  Coverage(StateSpace space, long leastGap, boolean hasEvents) {
    this.space = space;
    this.leastGap = leastGap;
    byte[] stored = space.get(STATE);
    if (stored == null) {
      from = hasEvents ? ALWAYS : NOT_YET;
      first = hasEvents ? null : new EventClock();
      return;
    }
    var in = new AvroInput(stored);
    from = in.readLong();
    isAfterLoss = in.readBoolean();
    hasScored = in.readBoolean();
    clock = EventClock.read(in);
    earlier = EventClock.read(in);
    first = in.readOptional(EventClock::read);
  }

  /** {@code order} is the record's time by the brokers. */
  void add(long time, long order, boolean isWarmUp) {
    changed = true;
    if (isWarmUp && hasScored) {
      addEarlier(time, order);
      return;
    }
    hasScored |= !isWarmUp;
    clock.add(time, order);
    if (first != null) {
      first.add(time, order);
      from = isAfterLoss ? first.latest(leastGap) : first.earliest(leastGap);
      if (first.count() >= (isAfterLoss ? SAMPLED_AFTER_A_LOSS : EventClock.BLOCK)) {
        first = null;
      } else if (time > first.latest(leastGap) && time <= order + Spans.DAY) {
        // The few times so far may be the wrong ones.
        from = time;
      }
    }
  }

  /** Notes that events or labels from before now are missing. */
  void lose() {
    changed = true;
    isAfterLoss = true;
    first = new EventClock();
    earlier = new EventClock();
    from = NOT_YET;
  }

  /** Takes the beginning of a store whose keys move here. */
  void merge(long other) {
    if (other != NOT_YET) {
      changed = true;
      from = first == null ? Math.max(from, other) : other;
      first = null;
    }
  }

  /** Events of this time or before may be missing. */
  long from() {
    return from;
  }

  /** A time that the stream has surely passed. It is never ahead of the brokers'. */
  long now(long order) {
    return Math.min(order, clock.now());
  }

  /** For how long the history has been complete, in milliseconds. */
  long span() {
    return from == ALWAYS
        ? NOT_YET
        : clock.count() == 0 ? 0 : Math.max(0, clock.latest(leastGap) - from);
  }

  void save() {
    if (changed) {
      var out = new AvroOutput().writeLong(from).writeBoolean(isAfterLoss).writeBoolean(hasScored);
      clock.write(out);
      earlier.write(out);
      space.put(STATE, out.writeOptional(first, times -> times.write(out)).toByteArray());
      changed = false;
    }
  }

  private void addEarlier(long time, long order) {
    if (time < from && earlier.count() < EventClock.BLOCK) {
      earlier.add(time, order);
    }
    if (earlier.count() > 0 && time >= from - leastGap) {
      from = Math.min(from, earlier.earliest(leastGap));
      first = null;
      earlier = new EventClock();
    }
  }
}
