package io.leafcast.history.internal.windows;

import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import io.leafcast.schemas.internal.score.Score;
import org.jspecify.annotations.Nullable;

/** The history of one value of a key, such as one card. Files and both engines compute with it. */
public final class KeyHistory {
  private final KeyLayout layout;
  private final Tiles[] tiles;

  /** Null unless the events that share a time do not see each other. */
  private final @Nullable SharedValues shared;

  private @Nullable DeferredLabels deferred;

  /** A day after the last event came. A later time is taken for a wrong clock's. */
  private long horizon = Long.MAX_VALUE / 2;

  /** Keeps the compiler from removing the loads of {@link Tiles#prefetch}. */
  @SuppressWarnings("UnusedVariable")
  private double prefetched;

  public KeyHistory(KeyLayout layout) {
    this.layout = layout;
    shared = layout.simultaneous ? new SharedValues() : null;
    tiles = new Tiles[layout.windows.length];
    for (int i = 0; i < tiles.length; i++) {
      tiles[i] = new Tiles(layout.windows[i]);
    }
  }

  /** It must be the last thing in the input. */
  public static KeyHistory read(KeyLayout layout, AvroInput in) {
    var history = new KeyHistory(layout);
    for (Tiles each : history.tiles) {
      each.read(in);
    }
    if (history.shared != null) {
      history.shared.read(in);
    }
    if (in.remaining() > 0) {
      history.deferred().read(in);
    }
    return history;
  }

  public void write(AvroOutput out) {
    for (Tiles each : tiles) {
      each.write(out);
    }
    if (shared != null) {
      shared.write(out);
    }
    if (deferred != null) {
      deferred.write(out);
    }
  }

  /** The key's features for the event that will be added next. */
  public HistoryValues values(Observation event) {
    for (Tiles each : tiles) {
      prefetched += each.prefetch();
    }
    var values = new HistoryValues(layout.features().length);
    HistoryValues before = before(event);
    if (deferred != null) {
      deferred.moveTo(event.time());
    }
    for (int i = 0; i < tiles.length; i++) {
      Window window = layout.windows[i];
      if (before == null || window.isOfLabels()) {
        window.read(tiles[i], event, values);
      } else {
        window.readShared(before, event, values);
      }
    }
    return values;
  }

  /**
   * Adds an event, or changes its label.
   *
   * @param realTime when it came, by a clock that can be trusted
   */
  public void add(Observation event, long realTime) {
    horizon = realTime + Spans.DAY;
    Outcome replaced = event.replaced();
    int windows = layout.labelWindowsOf(event);
    int before = Score.NO_LABEL;
    if (replaced == null) {
      before(event);
      for (int i = 0; i < tiles.length; i++) {
        layout.windows[i].add(tiles[i], event, horizon);
      }
      if (deferred != null) {
        deferred.moveTo(event.time());
        deferred.settle(event.time() <= horizon ? event.time() : Observation.NO_TIME);
      }
    } else if (windows != 0) {
      before =
          replaced.isDeferred()
              ? deferred().remove(new DeferredLabels.Deferred(event.time(), windows, replaced))
              : replaced.first();
    }
    relabel(event.time(), windows, before, event.outcome().first());
    if (event.outcome().isDeferred() && windows != 0) {
      deferred().add(new DeferredLabels.Deferred(event.time(), windows, event.outcome()));
    }
  }

  /** Whether no event from half a window before the time on could see any of it. */
  public boolean isExpiredAt(long time) {
    for (Tiles each : tiles) {
      if (each.latest() >= time - layout.lifetime()) {
        return false;
      }
    }
    return true;
  }

  private void relabel(long time, int windows, int before, int after) {
    for (int bit = 0; before != after && bit < layout.labelWindows.length; bit++) {
      if ((windows & 1 << bit) != 0) {
        int window = layout.labelWindows[bit];
        layout.windows[window].relabel(tiles[window], time, before, after, horizon);
      }
    }
  }

  private DeferredLabels deferred() {
    if (deferred == null) {
      deferred = new DeferredLabels(this::relabel);
    }
    return deferred;
  }

  /** Keeps and returns what the windows held before the event's time, if its events share that. */
  private @Nullable HistoryValues before(Observation event) {
    return shared == null ? null : shared.at(event.time(), () -> toShare(event));
  }

  private HistoryValues toShare(Observation event) {
    var values = new HistoryValues(layout.features().length);
    for (int i = 0; i < tiles.length; i++) {
      if (!layout.windows[i].isOfLabels()) {
        layout.windows[i].readToShare(tiles[i], event, values);
      }
    }
    return values;
  }

  /** An estimate of the heap that it takes. */
  public int bytes() {
    int bytes = (shared == null ? 0 : shared.bytes()) + (deferred == null ? 0 : deferred.bytes());
    for (Tiles each : tiles) {
      bytes += each.bytes();
    }
    return bytes;
  }
}
