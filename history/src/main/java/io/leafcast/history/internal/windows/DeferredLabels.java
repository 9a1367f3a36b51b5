package io.leafcast.history.internal.windows;

import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.ArrayList;
import java.util.List;

/**
 * A key's labels that become known at a stated time, as {@code --label-time} gives them. They are
 * sorted by that time, and the tiles hold those up to a mark. Each event moves the mark to its own
 * time, forwards or backwards, so an event with a wrong clock shows no label to the others early.
 */
final class DeferredLabels {
  /** Past this many, the label that is next to be known counts at once. */
  private static final int MOST = 100_000;

  private static final int BYTES_OF_A_LABEL = 72;

  /**
   * {@code windows} has a bit for each of the key's label windows whose filter the event passes.
   */
  record Deferred(long time, int windows, Outcome outcome) {}

  /** Changes what an event counts as in the tiles. */
  interface Relabelling {
    void relabel(long time, int windows, int before, int after);
  }

  private final List<Deferred> labels = new ArrayList<>();
  private final Relabelling tiles;
  private int known;

  DeferredLabels(Relabelling tiles) {
    this.tiles = tiles;
  }

  /** Takes an event that the tiles hold with its assumed outcome. */
  void add(Deferred label) {
    int place = after(label.outcome().knownAt());
    labels.add(place, label);
    if (place < known) {
      reveal(label);
      known++;
    }
    if (labels.size() > MOST) {
      moveTo(knownAt(Math.max(0, known - 1)));
      forgetFirst();
    }
  }

  /** Takes a label away, and returns what its event counts as in the tiles. */
  int remove(Deferred label) {
    long knownAt = label.outcome().knownAt();
    for (int place = after(knownAt) - 1; place >= 0 && knownAt(place) == knownAt; place--) {
      if (labels.get(place).equals(label)) {
        labels.remove(place);
        if (place >= known) {
          return label.outcome().assumed();
        }
        known--;
        break;
      }
    }
    return label.outcome().label();
  }

  /** Makes the tiles hold just the labels that are known at the time. */
  void moveTo(long time) {
    while (known < labels.size() && knownAt(known) <= time) {
      reveal(labels.get(known++));
    }
    while (known > 0 && knownAt(known - 1) > time) {
      Deferred label = labels.get(--known);
      tiles.relabel(
          label.time(), label.windows(), label.outcome().label(), label.outcome().assumed());
    }
  }

  /** Leaves the labels that were known a day before the time in the tiles for good. */
  void settle(long time) {
    while (known > 0 && knownAt(0) + Spans.DAY < time) {
      forgetFirst();
    }
  }

  int bytes() {
    return BYTES_OF_A_LABEL * labels.size();
  }

  void write(AvroOutput out) {
    out.writeLong(known)
        .writeList(
            labels,
            label -> label.outcome().write(out.writeLong(label.time()).writeLong(label.windows())));
  }

  void read(AvroInput in) {
    known = in.readInt();
    labels.addAll(
        in.readList(each -> new Deferred(each.readLong(), each.readInt(), Outcome.read(each))));
  }

  private void reveal(Deferred label) {
    tiles.relabel(
        label.time(), label.windows(), label.outcome().assumed(), label.outcome().label());
  }

  private void forgetFirst() {
    labels.remove(0);
    known--;
  }

  private long knownAt(int place) {
    return labels.get(place).outcome().knownAt();
  }

  /** The place of the first label that is known only after the time. */
  private int after(long time) {
    int low = 0;
    for (int high = labels.size(); low < high; ) {
      int middle = (low + high) >>> 1;
      if (knownAt(middle) <= time) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
