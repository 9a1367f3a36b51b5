package io.leafcast.enrich.internal.state;

import static java.util.Objects.requireNonNull;

import io.leafcast.history.internal.windows.KeyHistory;
import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.LongSupplier;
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
 * <p>A key with few events takes ten times less heap in its stored form, and is quick to read from
 * that. So once the cache has been full, it holds such keys packed.
 *
 * <p>A key is forgotten once the stream's clock, which goes by the events' own times, has left it
 * behind, and it has had no update for an hour of the brokers' time.
 */
final class KeyStore {
  private static final long IDLE_MARGIN = Spans.HOUR;
  private static final int LONGEST_JOURNAL = 300_000;
  private static final int MOST_CHUNKS = 20_000;
  private static final int CHUNK_BYTES = 256 << 10;

  private static final int BYTES_OF_AN_ENTRY = 200;
  private static final int LARGEST_TO_PACK = 4 << 10;
  private static final long CLEAN = -1;

  private static final class Entry {
    final String name;

    /** At most one of these is set, and neither for a new key. */
    @Nullable KeyHistory history;

    byte @Nullable [] packed;

    long order;
    long lastUpdate = -1;
    long changedSince = CLEAN;
    boolean isStored;
    int bytes;

    Entry(String name) {
      this.name = name;
    }
  }

  private final List<KeyLayout> layouts;
  private final long lifetime;
  private final StateSpace keys;
  private final StateSpace journal;
  private final ExpiryQueue due;
  private final LongSupplier budgets;
  private long budget;
  private final Map<String, Entry> cache = new LinkedHashMap<>(16, 0.75f, true);
  private final Set<Entry> changed = new LinkedHashSet<>();
  private final Deque<Long> chunkStarts = new ArrayDeque<>();
  private final AvroOutput pending = new AvroOutput();

  private final AvroOutput buffer = new AvroOutput();
  private long pendingFrom;
  private long updates;
  private long cachedBytes;
  private boolean wasFull;
  private long now;
  private long clock = Observation.NO_TIME;

  /** Opens what the space holds. {@code budgets} gives the heap for the cache, in bytes. */
  KeyStore(StateSpace space, List<KeyLayout> layouts, LongSupplier budgets) {
    this.layouts = layouts;
    this.budgets = budgets;
    budget = budgets.getAsLong();
    lifetime = layouts.stream().mapToLong(KeyLayout::lifetime).max().orElseThrow();
    keys = space.child("k");
    journal = space.child("j");
    due = new ExpiryQueue(space.child("d"));
    updates = journal.longs("first", 0)[0];
    for (byte[] chunk = journal.get(Long.toString(updates));
        chunk != null;
        chunk = journal.get(Long.toString(updates))) {
      chunkStarts.add(updates);
      for (var in = new AvroInput(chunk); in.remaining() > 0; ) {
        KeyUpdate update = KeyUpdate.read(layouts, in);
        Entry entry = entry(update.name());
        change(entry, historyOf(entry), update);
      }
    }
    pendingFrom = updates;
    due.save();
  }

  /** Whether the space has ever had an update. */
  static boolean exists(StateSpace space) {
    return space.child("j").get("first") != null || space.child("j").get("0") != null;
  }

  /** An event's values, with nothing added. */
  HistoryValues values(KeyUpdate update) {
    Entry entry = entry(update.name());
    KeyHistory history = historyOf(entry);
    HistoryValues values = history.values(update.event());
    keep(entry, history);
    return values;
  }

  /** Adds an update. It returns the event's values from before that, if they are wanted. */
  @Nullable HistoryValues apply(KeyUpdate update, long streamClock, boolean wantsValues) {
    Entry entry = entry(update.name());
    KeyHistory history = historyOf(entry);
    HistoryValues values = wantsValues ? history.values(update.event()) : null;
    clock = streamClock;
    update.write(layouts, pending);
    change(entry, history, update);
    if (pending.size() >= CHUNK_BYTES) {
      save();
    }
    return values;
  }

  /**
   * Hands some keys over with their stored bytes, and deletes them. Returns whether none is left.
   */
  boolean moveOut(int most, BiConsumer<String, byte[]> receiver) {
    if (!cache.isEmpty()) {
      List.copyOf(cache.values()).forEach(this::evict);
      trimJournal();
    }
    return due.drain(
        most,
        name -> {
          receiver.accept(name, requireNonNull(keys.get(name)));
          keys.delete(name);
        });
  }

  /** Takes a key that another store has handed over, before any update of it. */
  void moveIn(String name, byte[] stored) {
    Entry entry = read(name, stored);
    entry.lastUpdate = -1;
    writeBack(entry);
  }

  /** Makes the store hold every update so far. */
  void save() {
    budget = budgets.getAsLong();
    if (pendingFrom == updates) {
      due.save();
      return;
    }
    journal.put(Long.toString(pendingFrom), pending.toByteArray());
    chunkStarts.add(pendingFrom);
    pending.reset();
    pendingFrom = updates;
    trimJournal();
    due.sweep(clock, lifetime / 2, this::expires);
  }

  private void trimJournal() {
    long first = chunkStarts.isEmpty() ? updates : chunkStarts.element();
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
  }

  private long oldestChange() {
    return changed.isEmpty() ? updates : changed.iterator().next().changedSince;
  }

  private Entry entry(String name) {
    Entry entry = cache.get(name);
    if (entry == null) {
      entry = load(name);
      cache.put(name, entry);
    }
    return entry;
  }

  private Entry load(String name) {
    byte[] stored = keys.get(name);
    if (stored == null) {
      return new Entry(name);
    }
    Entry entry = read(name, stored);
    entry.isStored = true;
    return entry;
  }

  private Entry read(String name, byte[] stored) {
    var in = new AvroInput(stored);
    var entry = new Entry(name);
    entry.order = in.readLong();
    entry.lastUpdate = in.readLong();
    entry.packed = Arrays.copyOfRange(stored, in.position(), stored.length);
    return entry;
  }

  private KeyHistory historyOf(Entry entry) {
    if (entry.history != null) {
      return entry.history;
    }
    KeyLayout layout = layoutOf(entry.name);
    return entry.packed == null
        ? new KeyHistory(layout)
        : KeyHistory.read(layout, new AvroInput(entry.packed));
  }

  private KeyLayout layoutOf(String name) {
    return layouts.get(Integer.parseInt(name, 0, name.indexOf('/'), 10));
  }

  private void change(Entry entry, KeyHistory history, KeyUpdate update) {
    now = update.order();
    if (entry.lastUpdate < updates) {
      history.add(update.event(), now);
      entry.order = now;
      entry.lastUpdate = updates;
      if (entry.changedSince == CLEAN) {
        entry.changedSince = updates;
        changed.add(entry);
      }
    }
    updates++;
    keep(entry, history);
  }

  private void keep(Entry entry, KeyHistory history) {
    int bytes = history.bytes();
    if (wasFull && bytes <= LARGEST_TO_PACK) {
      buffer.reset();
      history.write(buffer);
      entry.history = null;
      entry.packed = buffer.toByteArray();
      bytes = buffer.size();
    } else {
      entry.history = history;
      entry.packed = null;
    }
    bytes += BYTES_OF_AN_ENTRY + entry.name.length();
    cachedBytes += bytes - entry.bytes;
    entry.bytes = bytes;
    while (cachedBytes > budget && cache.size() > 1) {
      wasFull = true;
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
    buffer.writeLong(entry.order).writeLong(entry.lastUpdate);
    if (entry.packed != null) {
      buffer.writeFixed(entry.packed);
    } else {
      historyOf(entry).write(buffer);
    }
    keys.put(entry.name, buffer.toByteArray());
    if (!entry.isStored) {
      due.add(clock, entry.name);
    }
    entry.isStored = true;
    entry.changedSince = CLEAN;
    changed.remove(entry);
  }

  private boolean expires(String name) {
    Entry cached = cache.get(name);
    Entry entry = cached == null ? load(name) : cached;
    if (now - entry.order <= IDLE_MARGIN || !historyOf(entry).isExpiredAt(clock)) {
      return false;
    }
    if (cached != null) {
      evict(cached);
    }
    keys.delete(name);
    return true;
  }
}
