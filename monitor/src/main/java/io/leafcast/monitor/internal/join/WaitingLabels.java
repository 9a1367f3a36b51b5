package io.leafcast.monitor.internal.join;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.leafcast.model.internal.features.EventIds;
import io.leafcast.monitor.internal.context.LabelAges;
import io.leafcast.monitor.internal.context.MonitorCounts;
import io.leafcast.monitor.internal.state.Message;
import io.leafcast.monitor.internal.state.Message.Fate;
import io.leafcast.monitor.internal.state.Message.Labelled;
import io.leafcast.monitor.internal.state.Message.LabelsOfId;
import io.leafcast.monitor.internal.state.MessageFormat;
import io.leafcast.monitor.internal.state.TimeQueue;
import io.leafcast.monitor.internal.windows.PartialWindows;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.function.Predicate;
import org.apache.kafka.common.serialization.StringSerializer;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/**
 * The labels of one partition of the join, by id. Most scores have none, and a filter in memory
 * saves them a read of the store.
 *
 * <p>Each label is counted once: an id's further labels as duplicates when they come, and its first
 * by what becomes of them all.
 */
final class WaitingLabels {
  private static final String PREFIX = "L";
  private static final int MOST_OF_AN_ID = 200;

  private final KeyValueStore<byte[], byte[]> store;
  private final LabelAges ages;
  private final TimeQueue expiring;

  /** Whether a label of this id is a copy of one that another partition counts. */
  private final Predicate<String> isCopy;

  /** It is null while there are too many labels for it to help. */
  private @Nullable IdFilter filter;

  /** It starts above the capacity, so that the first use scans the store. */
  private int addedSinceScan = IdFilter.CAPACITY + 1;

  WaitingLabels(
      KeyValueStore<byte[], byte[]> store,
      TimeQueue expiring,
      LabelAges ages,
      Predicate<String> isCopy) {
    this.isCopy = isCopy;
    this.store = store;
    this.ages = ages;
    this.expiring = expiring;
  }

  /**
   * Stores labels, and keeps them at least as long as one that is stamped {@code heldFrom}.
   *
   * @param name differs from that of every other call
   */
  void add(List<Labelled> labels, long heldFrom, String name, PartialWindows windows) {
    var bySlot = new HashMap<Long, List<Labelled>>();
    for (Labelled label : labels) {
      if (label.label().isEmpty()) {
        windows.note(MonitorCounts.UNREADABLE, 1);
      } else {
        long from = Math.max(label.time(), heldFrom);
        bySlot.computeIfAbsent(ages.slot(from), first -> new ArrayList<>()).add(label);
        add(label, from, windows);
      }
    }
    for (List<Labelled> slot : bySlot.values()) {
      expiring.put(
          slot.stream().mapToLong(Labelled::time).reduce(heldFrom, Math::max),
          "\0" + name,
          MessageFormat.write(
              new Message.Ids(List.of(), slot.stream().map(Labelled::id).toList())));
    }
  }

  @Nullable LabelsOfId of(String id) {
    byte[] stored = get(storedId(id));
    return stored == null ? null : (LabelsOfId) MessageFormat.read(stored);
  }

  /** Notes that a score has taken one of an id's labels. */
  void use(String id, LabelsOfId labels, PartialWindows windows) {
    if (labels.fate() == Fate.USED) {
      windows.note(MonitorCounts.REPEATED_ID, 1);
    } else {
      put(id, new LabelsOfId(labels.heldFrom(), Fate.USED, labels.labels()));
    }
  }

  /** Counts an id's labels as a kind of stray, unless their fate is known already. */
  void reject(String id, String kind, PartialWindows windows) {
    LabelsOfId labels = of(id);
    if (labels != null && labels.fate() == Fate.OPEN) {
      windows.note(kind, 1);
      put(id, new LabelsOfId(labels.heldFrom(), Fate.COUNTED_AS_STRAY, labels.labels()));
    }
  }

  /**
   * Forgets about {@code most} of the labels that are held from before a time. Returns how many.
   */
  int expire(long before, int most, PartialWindows windows) {
    return expiring.drain(
        before,
        most,
        item -> {
          List<String> ids = ((Message.Ids) MessageFormat.read(item.value())).others();
          for (String id : ids) {
            LabelsOfId labels = of(id);
            if (labels != null && labels.heldFrom() <= item.time()) {
              store.put(key(storedId(id)), null);
              if (labels.fate() == Fate.OPEN) {
                windows.note(MonitorCounts.ORPHAN, 1);
              }
            }
          }
          return ids.size();
        });
  }

  private void add(Labelled label, long heldFrom, PartialWindows windows) {
    LabelsOfId before = of(label.id());
    boolean counts = !isCopy.test(label.id());
    if (before == null) {
      before = new LabelsOfId(heldFrom, counts ? Fate.OPEN : Fate.COUNTED_AS_STRAY, List.of());
      addedSinceScan++;
      if (filter != null) {
        filter.add(storedId(label.id()));
      }
    } else if (counts) {
      windows.note(MonitorCounts.DUPLICATE, 1);
    }
    var all = new ArrayList<>(before.labels());
    if (all.size() == MOST_OF_AN_ID) {
      all.remove(MOST_OF_AN_ID / 2);
    }
    all.add(new Labelled("", label.time(), label.label(), label.weight()));
    put(label.id(), new LabelsOfId(Math.max(heldFrom, before.heldFrom()), before.fate(), all));
  }

  /** An id's joined spelling, unless an earlier Leafcast has stored labels under this very one. */
  private String storedId(String id) {
    String joined = EventIds.joined(id);
    return joined.equals(id) || get(id) == null ? joined : id;
  }

  private byte @Nullable [] get(String storedId) {
    if (addedSinceScan > IdFilter.CAPACITY) {
      scan();
    }
    return filter == null || filter.mayHave(storedId) ? store.get(key(storedId)) : null;
  }

  /** Builds the filter anew, since an id cannot be taken out of it. */
  private void scan() {
    var fresh = new IdFilter();
    try (KeyValueIterator<byte[], byte[]> entries =
        store.prefixScan(PREFIX, new StringSerializer())) {
      for (int count = 0; count < IdFilter.CAPACITY && entries.hasNext(); count++) {
        fresh.add(new String(entries.next().key, UTF_8).substring(PREFIX.length()));
      }
      filter = entries.hasNext() ? null : fresh;
    }
    addedSinceScan = 0;
  }

  private void put(String id, LabelsOfId labels) {
    store.put(key(storedId(id)), MessageFormat.write(labels));
  }

  private static byte[] key(String id) {
    return (PREFIX + id).getBytes(UTF_8);
  }
}
