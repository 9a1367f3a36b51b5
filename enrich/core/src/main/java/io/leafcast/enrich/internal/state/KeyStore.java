package io.leafcast.enrich.internal.state;

import static java.util.Objects.requireNonNull;

import io.leafcast.history.internal.windows.KeyHistory;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/**
 * The histories of a group's keys, behind a cache of bounded size.
 *
 * <p>Writing a key's tiles for each of its events would cost kilobytes an event. So each update is
 * only appended to a journal, and a changed key is written back when it leaves the cache or has
 * been changed for long. The journal is kept from the oldest update that is not written back, and a
 * restart plays it again. Each stored key has the number of its last update, so none is applied
 * twice.
 *
 * <p>A key is forgotten once it has been idle, by the brokers' timestamps, for an hour longer than
 * its longest window. That is decided when its next event comes, so it does not matter when the
 * sweep deletes it.
 */
public final class KeyStore {
  private static final long IDLE_MARGIN = Spans.HOUR;
  private static final int LONGEST_JOURNAL = 300_000;
  private static final int MOST_CHUNKS = 20_000;
  private static final int CHUNK_BYTES = 256 << 10;
  private static final int SWEPT_AT_ONCE = 500;
  private static final int BYTES_OF_AN_ENTRY = 200;
  private static final long CLEAN = -1;

  private static final class Entry {
    final String name;
    KeyHistory history;
    long order;
    long lastUpdate = -1;
    long changedSince = CLEAN;
    boolean isStored;
    int bytes;

    Entry(String name, KeyHistory history) {
      this.name = name;
      this.history = history;
    }
  }

  /** A stored key, to be looked at once it may have been idle since the time. */
  private record Due(long order, String name) {}

  private final List<KeyLayout> layouts;
  private final long[] idleLimits;
  private final StateSpace keys;
  private final StateSpace journal;
  private final StoredQueue<Due> due;
  private final LongSupplier budgets;
  private long budget;
  private final Map<String, Entry> cache = new LinkedHashMap<>(16, 0.75f, true);
  private final Set<Entry> changed = new LinkedHashSet<>();
  private final Deque<Long> chunkStarts = new ArrayDeque<>();
  private final AvroOutput pending = new AvroOutput();
  private final AvroOutput pendingDue = new AvroOutput();
  private final AvroOutput buffer = new AvroOutput();
  private long pendingFrom;
  private long updates;
  private long cachedBytes;
  private long now;
  private int unswept;

  /** Opens what the space holds. {@code budgets} gives the heap for the cache, in bytes. */
  public KeyStore(StateSpace space, List<KeyLayout> layouts, LongSupplier budgets) {
    this.layouts = layouts;
    this.budgets = budgets;
    budget = budgets.getAsLong();
    idleLimits = layouts.stream().mapToLong(layout -> layout.reach() + IDLE_MARGIN).toArray();
    keys = space.child("k");
    journal = space.child("j");
    due = new StoredQueue<>(space.child("d"), in -> new Due(in.readLong(), in.readString()));
    updates = journal.longs("first", 0)[0];
    for (byte[] chunk = journal.get(Long.toString(updates));
        chunk != null;
        chunk = journal.get(Long.toString(updates))) {
      chunkStarts.add(updates);
      for (var in = new AvroInput(chunk); in.remaining() > 0; ) {
        KeyUpdate update = KeyUpdate.read(layouts, in);
        change(entry(update), update);
      }
    }
    pendingFrom = updates;
    queueDue();
    due.save();
  }

  /** Adds an update. It returns the event's values from before that, if they are wanted. */
  public @Nullable HistoryValues apply(KeyUpdate update, boolean wantsValues) {
    Entry entry = entry(update);
    HistoryValues values = wantsValues ? entry.history.values(update.event()) : null;
    update.write(layouts, pending);
    change(entry, update);
    if (pending.size() >= CHUNK_BYTES) {
      save();
    }
    return values;
  }

  /** Makes the store hold every update so far. */
  public void save() {
    budget = budgets.getAsLong();
    if (pendingFrom == updates) {
      return;
    }
    journal.put(Long.toString(pendingFrom), pending.toByteArray());
    chunkStarts.add(pendingFrom);
    pending.reset();
    pendingFrom = updates;
    long first = chunkStarts.element();
    while (!chunkStarts.isEmpty()) {
      long start = chunkStarts.remove();
      long end = chunkStarts.isEmpty() ? updates : chunkStarts.element();
      boolean mustGo = updates - end > LONGEST_JOURNAL || chunkStarts.size() > MOST_CHUNKS;
      while (mustGo && oldestChange() < end) {
        writeBack(changed.iterator().next());
      }
      if (oldestChange() < end) {
        chunkStarts.addFirst(start);
        break;
      }
      journal.delete(Long.toString(start));
    }
    if (chunkStarts.isEmpty() || chunkStarts.element() != first) {
      journal.putLongs("first", chunkStarts.isEmpty() ? updates : chunkStarts.element());
    }
    sweep();
  }

  private long oldestChange() {
    return changed.isEmpty() ? updates : changed.iterator().next().changedSince;
  }

  private Entry entry(KeyUpdate update) {
    String name = update.key() + "/" + update.value();
    Entry entry = cache.get(name);
    if (entry == null) {
      entry = load(name, layouts.get(update.key()));
      cache.put(name, entry);
    }
    if (entry.lastUpdate >= 0 && update.order() - entry.order > idleLimits[update.key()]) {
      entry.history = new KeyHistory(layouts.get(update.key()));
    }
    return entry;
  }

  private Entry load(String name, KeyLayout layout) {
    byte[] stored = keys.get(name);
    if (stored == null) {
      return new Entry(name, new KeyHistory(layout));
    }
    var in = new AvroInput(stored);
    long order = in.readLong();
    long lastUpdate = in.readLong();
    var entry = new Entry(name, KeyHistory.read(layout, in));
    entry.order = order;
    entry.lastUpdate = lastUpdate;
    entry.isStored = true;
    return entry;
  }

  private void change(Entry entry, KeyUpdate update) {
    now = update.order();
    if (entry.lastUpdate < updates) {
      entry.history.add(update.event());
      entry.order = now;
      entry.lastUpdate = updates;
      if (entry.changedSince == CLEAN) {
        entry.changedSince = updates;
        changed.add(entry);
      }
    }
    updates++;
    int bytes = BYTES_OF_AN_ENTRY + entry.name.length() + entry.history.bytes();
    cachedBytes += bytes - entry.bytes;
    entry.bytes = bytes;
    while (cachedBytes > budget && cache.size() > 1) {
      evict(cache.values().iterator().next());
    }
  }

  private void evict(Entry entry) {
    if (entry.changedSince != CLEAN) {
      writeBack(entry);
    }
    cache.remove(entry.name);
    cachedBytes -= entry.bytes;
  }

  private void writeBack(Entry entry) {
    buffer.reset();
    entry.history.write(buffer.writeLong(entry.order).writeLong(entry.lastUpdate));
    keys.put(entry.name, buffer.toByteArray());
    if (!entry.isStored) {
      lookAgain(entry.name);
      unswept++;
    }
    entry.isStored = true;
    entry.changedSince = CLEAN;
    changed.remove(entry);
  }

  private void lookAgain(String name) {
    pendingDue.writeLong(now).writeString(name);
    if (pendingDue.size() >= CHUNK_BYTES) {
      queueDue();
    }
  }

  private void queueDue() {
    due.add(pendingDue.toByteArray());
    pendingDue.reset();
  }

  /** Looks at more keys than were stored since the last time, so that it keeps up. */
  private void sweep() {
    long longest = LongStream.of(idleLimits).max().orElseThrow();
    for (int left = SWEPT_AT_ONCE + 2 * unswept; left > 0; left--) {
      Due next = due.peek();
      if (next == null || now - next.order() <= longest) {
        break;
      }
      due.remove();
      Entry cached = cache.get(next.name());
      long order =
          cached != null
              ? cached.order
              : new AvroInput(requireNonNull(keys.get(next.name()))).readLong();
      if (now - order <= longest) {
        lookAgain(next.name());
      } else {
        if (cached != null) {
          evict(cached);
        }
        keys.delete(next.name());
      }
    }
    unswept = 0;
    queueDue();
    due.save();
  }
}
