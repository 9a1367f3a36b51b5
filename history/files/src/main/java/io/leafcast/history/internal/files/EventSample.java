package io.leafcast.history.internal.files;

import io.leafcast.history.internal.batch.KeyedRow;
import io.leafcast.model.internal.history.Spans;
import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;
import java.util.function.LongPredicate;

/**
 * A sample of a table's events by a hash of some of their cells. It finds the events that another
 * table has too, but does not write exactly alike.
 *
 * <p>Different events may also agree in those cells and be close in time. They then do so within
 * one table as well, so only agreement far beyond that counts.
 */
final class EventSample implements Serializable {
  private static final int MOST_EVENTS = 20_000;

  /** Chance is measured over a wider span, so that regular events of two tables may alternate. */
  private static final int WIDER = 3;

  private record Event(long hash, long time, long cells, long label)
      implements Comparable<Event>, Serializable {
    private static final Comparator<Event> ORDER =
        Comparator.comparingLong(Event::hash)
            .thenComparingLong(Event::time)
            .thenComparingLong(Event::cells)
            .thenComparingLong(Event::label);

    @Override
    public int compareTo(Event other) {
      return ORDER.compare(this, other);
    }

    boolean isRecognisedAs(Event other) {
      return cells == other.cells
          && (label == other.label
              || label == KeyedRow.Identity.NO_LABEL
              || other.label == KeyedRow.Identity.NO_LABEL);
    }
  }

  private final TreeSet<Event> events = new TreeSet<>();

  void add(long hash, KeyedRow row) {
    add(new Event(hash, row.event().time(), row.identity().cells(), row.identity().label()));
  }

  void merge(EventSample other) {
    other.events.forEach(this::add);
  }

  /**
   * Whether the other table has many of the events that it does not have exactly, within a span.
   */
  boolean isRepeatedIn(EventSample other, long span) {
    List<Event> own = unrecognised(other);
    List<Event> others = other.unrecognised(this);
    var candidates = new TreeSet<>(others);
    long twins = own.stream().filter(event -> !near(candidates, event, span).isEmpty()).count();
    double byChance =
        Math.max(shareWithTwins(WIDER * span), other.shareWithTwins(WIDER * span))
            * (double) other.during(own, span);
    return (double) twins > 2 * byChance + 2
        && 2 * twins >= Math.min(other.during(own, 0), during(others, 0));
  }

  /** Whether most events are timed finer than an hour, so that few share a time by design. */
  boolean hasFineTimes() {
    return 2 * events.stream().filter(event -> event.time % Spans.HOUR != 0).count()
        > events.size();
  }

  private void add(Event event) {
    if (covers(event) && events.add(event) && events.size() > MOST_EVENTS) {
      events.pollLast();
    }
  }

  private boolean covers(Event event) {
    return events.size() < MOST_EVENTS || event.compareTo(events.last()) <= 0;
  }

  private List<Event> unrecognised(EventSample other) {
    return events.stream()
        .filter(other::covers)
        .filter(event -> near(other.events, event, 0).stream().noneMatch(event::isRecognisedAs))
        .toList();
  }

  private double shareWithTwins(long span) {
    long found =
        events.stream()
            .filter(event -> near(events, event, span).stream().anyMatch(e -> !e.equals(event)))
            .count();
    return (found + 1.0) / (events.size() + 1.0);
  }

  /** Counts those of the given events that lie in this sample's period, or a margin beyond it. */
  private long during(List<Event> given, long margin) {
    var period = events.stream().mapToLong(Event::time).summaryStatistics();
    LongPredicate isInside =
        time -> time + margin >= period.getMin() && time - margin <= period.getMax();
    return given.stream().mapToLong(Event::time).filter(isInside).count();
  }

  private static NavigableSet<Event> near(NavigableSet<Event> among, Event event, long span) {
    return among.subSet(
        new Event(event.hash, event.time - span, Long.MIN_VALUE, Long.MIN_VALUE),
        true,
        new Event(event.hash, event.time + span, Long.MAX_VALUE, Long.MAX_VALUE),
        true);
  }
}
