package io.leafcast.monitor.internal.health;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.leafcast.kafka.internal.topics.Topics;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.monitor.internal.context.JoinRules;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.pooled.PooledHistory;
import io.leafcast.monitor.internal.pooled.TimeSpan;
import java.util.Optional;

/**
 * Whether events and labels flow, by the topics' offsets and by the windows that have closed.
 *
 * @param isFresh whether the monitor is measuring, without which a silence says nothing
 */
public record StreamHealth(
    Topics topics,
    MonitorCounts counts,
    JoinRules rules,
    PooledHistory history,
    long now,
    boolean isFresh) {
  /** The time that a window may take to reach the dashboard, and an event to be scored. */
  private static final long USUAL_DELAY = 30_000;

  /** The events topic is looked at every few seconds, so a shorter silence says nothing. */
  private static final long LEAST_SILENCE = 10_000;

  /** Events have stopped when this many more should have come. */
  private static final double MISSED_EVENTS = 20;

  /** How late the monitor may notice that a topic has grown. */
  private static final long NOTICED_WITHIN = 3000;

  private static final long NOTICEABLE_DELAY = 6000;
  private static final long RECENT = 5 * 60_000;

  /** As in the shipped alerts. */
  private static final long LONG_SILENCE = 15 * 60_000;

  /** Whether no event has come for so long that the newest window's rate no longer holds. */
  private boolean haveEventsStopped() {
    if (!isFresh || history.newest() == 0) {
      return false;
    }
    // Scores can also come from an application that does not use the events topic.
    return counts.lastEventAt.get() < history.newestWindow().from()
        ? isNewestWindowOld()
        : now - counts.lastEventAt.get()
            > Math.max(LEAST_SILENCE, 1000 * MISSED_EVENTS / newestRate());
  }

  /** The time before which every event is in a window that the dashboard has. */
  public long countedUpTo() {
    return haveEventsStopped() && lastEventAt() <= history.newest() + NOTICED_WITHIN
        ? now
        : history.newest();
  }

  /** The events a second, with their period. The rate is null where it is not known. */
  public ObjectNode rate() {
    ObjectNode json = JsonNodeFactory.instance.objectNode();
    if (haveEventsStopped()) {
      return json.put("rate", 0).set("span", new TimeSpan(lastEventAt(), now).json());
    }
    return json.put("rate", !isFresh || isNewestWindowOld() ? null : (Double) newestRate())
        .set("span", history.newestWindow().json());
  }

  /** Whether nothing says that any event's outcome was ever reported. */
  public boolean hasNoLabel() {
    return counts.lastLabelAt.get() <= 0 && !history.outages().hasPositive();
  }

  public Check scoring(long lastDeadLetterAt) {
    long unscored = counts.scoredUpTo.get() == 0 ? 0 : now - counts.scoredUpTo.get();
    if (unscored > USUAL_DELAY) {
      return scoring(
          Check.State.BAD,
          "Events from "
              + Spans.roughly(unscored)
              + " ago have no score yet; run: leafcast doctor");
    }
    if (unscored > NOTICEABLE_DELAY) {
      return scoring(
          Check.State.WARNING,
          "Catching up; the oldest event with no score came " + Spans.roughly(unscored) + " ago");
    }
    if (now - lastDeadLetterAt < RECENT) {
      return scoring(
          Check.State.WARNING,
          "An event became a dead letter " + Spans.roughly(now - lastDeadLetterAt) + " ago");
    }
    if (lastEventAt() <= 0) {
      return scoring(Check.State.ABSENT, "No event has arrived on " + topics.events());
    }
    if (haveEventsStopped()) {
      long silent = now - lastEventAt();
      return scoring(
          Check.State.WARNING,
          "No event on %s for %s".formatted(topics.events(), Spans.roughly(silent)));
    }
    return scoring(Check.State.GOOD, "Up to date");
  }

  public Check labels() {
    if (hasNoLabel()) {
      return labels(
          history.newest() == 0 ? Check.State.ABSENT : Check.State.WARNING,
          "No label has arrived on " + topics.labels());
    }
    Optional<TimeSpan> outage = history.outages().current();
    if (outage.isPresent()) {
      return labels(
          Check.State.BAD,
          "No positive for the last %s of events whose wait has ended, although the scores expect many; check %s"
              .formatted(Spans.roughly(outage.get().to() - outage.get().from()), topics.labels()));
    }
    long last = counts.lastLabelAt.get();
    if (last <= 0) {
      return labels(
          Check.State.GOOD, "They come with the events; " + topics.labels() + " is empty");
    }
    return now - last > Math.max(LONG_SILENCE, rules.labelWait().toMillis() / 20)
        ? labels(
            Check.State.WARNING,
            "No label on %s for %s".formatted(topics.labels(), Spans.roughly(now - last)))
        : labels(Check.State.GOOD, "The last came " + Spans.roughly(now - last) + " ago");
  }

  private long lastEventAt() {
    return counts.lastEventAt.get() < history.newestWindow().from()
        ? Math.max(counts.lastEventAt.get(), history.newest())
        : counts.lastEventAt.get();
  }

  private boolean isNewestWindowOld() {
    return now - history.newest() > rules.window().toMillis() + USUAL_DELAY;
  }

  private double newestRate() {
    TimeSpan window = history.newestWindow();
    return 1000.0 * history.newestEvents() / Math.max(1, window.to() - window.from());
  }

  private static Check scoring(Check.State state, String text) {
    return new Check("Scoring", state, text);
  }

  private static Check labels(Check.State state, String text) {
    return new Check("Labels", state, text);
  }
}
