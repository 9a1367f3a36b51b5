package io.leafcast.history.internal.windows;

import io.leafcast.model.internal.history.HistoryValues;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;

/** The history of one value of a key, such as one card. Files and both engines compute with it. */
public final class KeyHistory {
  private final KeyLayout layout;
  private final Tiles[] tiles;

  public KeyHistory(KeyLayout layout) {
    this.layout = layout;
    tiles = new Tiles[layout.windows.length];
    for (int i = 0; i < tiles.length; i++) {
      tiles[i] = new Tiles(layout.windows[i]);
    }
  }

  public static KeyHistory read(KeyLayout layout, AvroInput in) {
    var history = new KeyHistory(layout);
    for (Tiles each : history.tiles) {
      each.read(in);
    }
    return history;
  }

  public void write(AvroOutput out) {
    for (Tiles each : tiles) {
      each.write(out);
    }
  }

  /** The key's features for an event that has not been added yet. */
  public HistoryValues values(Observation event) {
    var values = new HistoryValues(layout.features().length);
    for (int i = 0; i < tiles.length; i++) {
      layout.windows[i].read(tiles[i], event, values);
    }
    return values;
  }

  public void add(Observation event) {
    for (int i = 0; i < tiles.length; i++) {
      layout.windows[i].add(tiles[i], event);
    }
  }

  /** An estimate of the heap that it takes. */
  public int bytes() {
    int bytes = 0;
    for (Tiles each : tiles) {
      bytes += each.bytes();
    }
    return bytes;
  }
}
