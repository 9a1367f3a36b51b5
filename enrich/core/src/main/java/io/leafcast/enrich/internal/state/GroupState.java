package io.leafcast.enrich.internal.state;

import static java.util.Objects.requireNonNull;

import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.history.internal.windows.Outcome;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.score.Score;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * All that one partition, or one shard, holds for a group of features: the keys' histories, the
 * events by their ids, its place in the labels, and the time from which all that is complete. It
 * takes events in their order.
 */
public final class GroupState {
  private static final int NO_KEY = -1;

  /**
   * One key's values for an event.
   *
   * @param values null where none were wanted, or the event has no key
   * @param cold the places of the values whose windows are incomplete
   */
  public record Answer(@Nullable HistoryValues values, boolean isRepeat, BitSet cold) {}

  /** What became of a label from the log. */
  public enum LabelFate {
    TAKEN,
    LATE,
    UNUSABLE
  }

  final KeyStore keys;
  final IdTable ids;
  final RecentAnswers answers;
  final Coverage coverage;
  final StateSpace labelSpace;

  private final List<KeyLayout> layouts;
  private final @Nullable Label words;
  private final @Nullable LabelLog log;
  private final LabelCursor.Receiver receiver;
  private final boolean hadEvents;
  private @Nullable LabelCursor labels;
  private long order;

  /**
   * Opens what the space holds.
   *
   * @param budgets gives the heap for the cache of keys, in bytes
   * @param log null where labels come only through {@link #add(LabelUpdate)}
   */
  public GroupState(
      StateSpace space,
      HistoryDefinition history,
      LongSupplier budgets,
      @Nullable LabelLog log,
      Consumer<LabelFate> fates) {
    layouts = KeyLayout.of(history);
    HistoryDefinition.Labels own = history.labels();
    words = own == null ? null : new Label(own.column(), own.positive(), own.negative(), null);
    this.log = own == null ? null : log;
    hadEvents = KeyStore.exists(space);
    keys = new KeyStore(space, layouts, budgets);
    ids = new IdTable(space, layouts);
    answers = new RecentAnswers(space.child("a"));
    coverage = new Coverage(space, history.reach() / 24, hadEvents);
    labelSpace = space.child("labels");
    receiver =
        (label, isLate) ->
            fates.accept(
                !add(label) ? LabelFate.UNUSABLE : isLate ? LabelFate.LATE : LabelFate.TAKEN);
  }

  /**
   * Takes the labels that count for an event at this place in the order. Returns false if that
   * needs another call, after a {@link #save}.
   */
  public boolean catchUp(long next) {
    LabelLog source = log;
    if (source == null) {
      return true;
    }
    if (labels == null) {
      labels = new LabelCursor(labelSpace, source, () -> labelStart(source, next));
    }
    order = Math.max(order, next);
    return labels.catchUp(next, receiver);
  }

  /** Adds an event, unless its key has had its id before. */
  public Answer add(long at, Arrival arrival, boolean wantsValues) {
    order = Math.max(order, at);
    KeyUpdate update = arrival.update();
    IdTable.Entry entry = arrival.id().isEmpty() ? null : ids.open(arrival.id());
    int key = update == null ? NO_KEY : update.key();
    String value = update == null ? "" : update.value();
    IdTable.Part first = entry == null || !arrival.mayRepeat() ? null : entry.find(key, value);
    if (update == null) {
      if (entry != null && first == null) {
        note(entry, coverage.now(order), new IdTable.Part(key, value, null, null));
      }
      return new Answer(null, first != null, new BitSet(0));
    }
    KeyLayout layout = layouts.get(key);
    Observation event = update.event();
    HistoryValues values;
    if (entry != null && first != null) {
      RecentAnswers.Place place = first.answer();
      values = place == null || at - entry.order > Spans.HOUR ? null : answers.get(place);
      values = values == null ? keys.values(update) : values;
      if (arrival.isWarmUp() && entry.label == null && event.label() != Score.NO_LABEL) {
        // A later export knows more labels, but none that is newer than one sent by id.
        entry.parts.set(
            entry.parts.indexOf(first), relabel(first, before -> update.event().outcome()));
      }
    } else {
      if (!event.isLabelOnly()) {
        coverage.add(event.time(), at, arrival.isWarmUp());
      }
      if (entry != null
          && entry.label != null
          && at - entry.label.time() <= IdTable.LIFE_OF_A_LONE_LABEL) {
        event = event.with(after(entry.label, event.outcome()));
      }
      boolean keepsAnswer = entry != null && arrival.mayRepeat();
      values =
          keys.apply(
              new KeyUpdate(at, key, value, event),
              coverage.now(order),
              wantsValues || keepsAnswer);
      if (entry != null) {
        note(
            entry,
            event.time(),
            new IdTable.Part(
                key,
                value,
                layout.needsLabels() ? event : null,
                keepsAnswer ? answers.add(requireNonNull(values), at) : null));
      }
    }
    return new Answer(values, first != null, layout.cold(event.time(), coverage.from()));
  }

  /**
   * Gives a label to the events of its id, or keeps it for one that is still to come. Returns false
   * if it cannot be read.
   */
  public boolean add(LabelUpdate label) {
    if (label.isLoss()) {
      lose();
      return false;
    }
    int outcome = words == null ? Score.NO_LABEL : words.readOrYesOrNo(label.text());
    if (outcome == Score.NO_LABEL && !Label.isUnknown(label.text())) {
      return false;
    }
    IdTable.Entry entry = ids.open(label.id());
    IdTable.SentLabel before = entry.label;
    if (before == null
        || (label.time() >= before.time()
            && (label.replaces() || before.label() == Score.NO_LABEL))) {
      var sent = new IdTable.SentLabel(label.time(), outcome, label.replaces());
      entry.label = sent;
      entry.parts.replaceAll(part -> relabel(part, outcomeBefore -> after(sent, outcomeBefore)));
    }
    return true;
  }

  /** Notes that events or labels from before now are missing. */
  public void lose() {
    coverage.lose();
  }

  /** For how long the history has been complete, in milliseconds of the events' own time. */
  public long span() {
    return coverage.span();
  }

  /** Makes the store hold everything so far. */
  public void save() {
    keys.save();
    answers.save();
    ids.save(coverage.now(order), order);
    coverage.save();
    if (labels != null) {
      labels.save();
    }
  }

  /**
   * A history that an earlier release began has had the older labels, so none that is gone is a
   * loss to it.
   */
  private long[] labelStart(LabelLog source, long firstOrder) {
    long[] start = source.offsetsAt(firstOrder - IdTable.LIFE_OF_A_LONE_LABEL);
    long[] ends = source.ends();
    for (int partition = 0;
        hadEvents && partition < Math.min(start.length, ends.length);
        partition++) {
      if (start[partition] < ends[partition]) {
        LabelLog.Batch batch = source.read(partition, start[partition]);
        start[partition] =
            batch.entries().stream()
                .filter(entry -> !entry.label().isLoss())
                .mapToLong(LabelLog.Entry::offset)
                .findFirst()
                .orElse(batch.next());
      }
    }
    return start;
  }

  private void note(IdTable.Entry entry, long time, IdTable.Part part) {
    entry.time = time == Observation.NO_TIME ? 0 : time;
    entry.order = order;
    entry.parts.add(part);
  }

  private IdTable.Part relabel(IdTable.Part part, UnaryOperator<Outcome> change) {
    Observation event = part.event();
    if (event == null || change.apply(event.outcome()).equals(event.outcome())) {
      return part;
    }
    Outcome next = change.apply(event.outcome());
    keys.apply(
        new KeyUpdate(order, part.key(), part.value(), event.relabelled(next)),
        coverage.now(order),
        false);
    return part.with(event.with(next));
  }

  private static Outcome after(IdTable.SentLabel label, Outcome before) {
    return label.replaces() || before.label() == Score.NO_LABEL
        ? Outcome.of(label.label())
        : before;
  }
}
