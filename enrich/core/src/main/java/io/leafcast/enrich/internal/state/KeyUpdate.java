package io.leafcast.enrich.internal.state;

import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.history.internal.windows.Observation;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.List;

/**
 * An event or a label under one of its keys.
 *
 * @param order the record's broker timestamp, made non-decreasing within its partition
 * @param key the key's index in its group
 */
public record KeyUpdate(long order, int key, String value, Observation event) {
  public static KeyUpdate read(List<KeyLayout> layouts, AvroInput in) {
    long order = in.readLong();
    int key = in.readInt();
    return new KeyUpdate(order, key, in.readString(), layouts.get(key).read(in));
  }

  public void write(List<KeyLayout> layouts, AvroOutput out) {
    layouts.get(key).write(event, out.writeLong(order).writeLong(key).writeString(value));
  }

  /** The name under which the key is stored. */
  String name() {
    return key + "/" + value;
  }
}
