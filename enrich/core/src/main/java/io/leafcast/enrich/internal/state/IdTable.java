package io.leafcast.enrich.internal.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The events of a store's keys, by their ids. This one table joins labels, takes corrections and
 * recognises repeats. An id is kept for as long as its event can lie in a window, and at least an
 * hour. A label that comes before its event, or whose event lies in another store, is kept for a
 * day.
 */
final class IdTable {
  static final long LIFE_OF_A_LONE_LABEL = Spans.DAY;
  private static final String GREATEST = "greatest";

  /** Numbers sort by their value. Ids are compared as they are stored, in UTF-8. */
  private static final Comparator<byte[]> ORDER =
      Comparator.<byte[]>comparingInt(id -> id.length).thenComparing(Arrays::compareUnsigned);

  /**
   * An event under one of its keys.
   *
   * @param key the key's index, or -1 for an event with no key
   * @param event null unless the key has features of labels
   * @param answer null where no event can have the same id
   */
  record Part(
      int key, String value, @Nullable Observation event, RecentAnswers.@Nullable Place answer) {
    Part with(Observation other) {
      return new Part(key, value, other, answer);
    }
  }

  /** The label that stands for an id, of those that were sent. */
  record SentLabel(long time, int label, boolean replaces) {}

  /** What is known of one id. */
  static final class Entry {
    final List<Part> parts = new ArrayList<>(2);
    @Nullable SentLabel label;

    /** The event's own time, and its place in the order. */
    long time;

    long order;
    private boolean isQueued;

    @Nullable Part find(int key, String value) {
      for (Part part : parts) {
        if (part.key() == key && part.value().equals(value)) {
          return part;
        }
      }
      return null;
    }
  }

  private final List<KeyLayout> layouts;
  private final long lifetime;
  private final StateSpace ids;
  private final ExpiryQueue events;
  private final ExpiryQueue loneLabels;
  private final Map<String, Entry> changed = new LinkedHashMap<>();
  private final AvroOutput buffer = new AvroOutput();
  private final StateSpace bounds;

  /**
   * No stored id sorts after this one. Offsets, serial numbers and time-based ids keep rising, so
   * most of those need no lookup. It is null for a table that was begun without it.
   */
  private byte @Nullable [] greatest;

  IdTable(StateSpace space, List<KeyLayout> layouts) {
    this.layouts = layouts;
    lifetime = layouts.stream().mapToLong(KeyLayout::lifetime).max().orElseThrow();
    ids = space.child("i");
    events = new ExpiryQueue(space.child("e"));
    loneLabels = new ExpiryQueue(space.child("l"));
    bounds = space.child("g");
    byte[] stored = bounds.get(GREATEST);
    greatest = stored == null && events.isEmpty() && loneLabels.isEmpty() ? new byte[0] : stored;
  }

  /** Returns the id's entry, which may be empty. It is stored again at the next {@link #save}. */
  Entry open(String id) {
    return changed.computeIfAbsent(
        id,
        first -> Objects.requireNonNullElseGet(raisesGreatest(id) ? null : load(id), Entry::new));
  }

  /** {@code now} is the stream's clock, and {@code order} the brokers'. */
  void save(long now, long order) {
    if (changed.isEmpty()) {
      return;
    }
    changed.forEach(
        (id, entry) -> {
          if (entry.parts.isEmpty()) {
            loneLabels.add(order, id);
          } else if (!entry.isQueued) {
            events.add(now, id);
          }
          buffer.reset();
          write(entry, buffer);
          ids.put(id, buffer.toByteArray());
        });
    changed.clear();
    if (greatest != null) {
      bounds.put(GREATEST, greatest);
    }
    events.sweep(now, lifetime, id -> expires(id, now, order));
    loneLabels.sweep(order, LIFE_OF_A_LONE_LABEL + Spans.HOUR, id -> expiresAlone(id, order));
  }

  /** Hands some entries over, and deletes them. Returns whether none is left. */
  boolean moveOut(int most, BiConsumer<String, Entry> receiver) {
    Consumer<String> move =
        id -> {
          Entry entry = load(id);
          if (entry != null) {
            receiver.accept(id, entry);
            ids.delete(id);
          }
        };
    return events.drain(most, move) && loneLabels.drain(most, move);
  }

  void write(Entry entry, AvroOutput out) {
    out.writeLong(entry.time)
        .writeLong(entry.order)
        .writeOptional(
            entry.label,
            label ->
                out.writeLong(label.time()).writeLong(label.label()).writeBoolean(label.replaces()))
        .writeList(
            entry.parts,
            part ->
                out.writeLong(part.key())
                    .writeString(part.value())
                    .writeOptional(part.event(), event -> layouts.get(part.key()).write(event, out))
                    .writeOptional(
                        part.answer(),
                        place -> out.writeLong(place.chunk()).writeLong(place.position())));
  }

  Entry read(AvroInput in) {
    var entry = new Entry();
    entry.time = in.readLong();
    entry.order = in.readLong();
    entry.label =
        in.readOptional(each -> new SentLabel(each.readLong(), each.readInt(), each.readBoolean()));
    in.readItems(
        () -> {
          int key = in.readInt();
          entry.parts.add(
              new Part(
                  key,
                  in.readString(),
                  in.readOptional(each -> layouts.get(key).read(each)),
                  in.readOptional(
                      each -> new RecentAnswers.Place(each.readLong(), each.readInt()))));
        });
    entry.isQueued = !entry.parts.isEmpty();
    return entry;
  }

  private boolean raisesGreatest(String id) {
    byte[] bytes = id.getBytes(UTF_8);
    boolean raises = greatest != null && ORDER.compare(bytes, greatest) > 0;
    greatest = raises ? bytes : greatest;
    return raises;
  }

  private @Nullable Entry load(String id) {
    byte[] stored = ids.get(id);
    return stored == null ? null : read(new AvroInput(stored));
  }

  /** The clock lags, so an event is a little less old by it when it is first looked at. */
  private boolean expires(String id, long now, long order) {
    Entry entry = requireNonNull(load(id));
    boolean isOver = now - entry.time > lifetime - lifetime / 6 && order - entry.order > Spans.HOUR;
    if (isOver) {
      ids.delete(id);
    }
    return isOver;
  }

  private boolean expiresAlone(String id, long order) {
    Entry entry = load(id);
    if (entry == null || !entry.parts.isEmpty()) {
      return true;
    }
    boolean isOver = entry.label == null || order - entry.label.time() > LIFE_OF_A_LONE_LABEL;
    if (isOver) {
      ids.delete(id);
    }
    return isOver;
  }
}
