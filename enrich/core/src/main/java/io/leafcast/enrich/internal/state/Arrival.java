package io.leafcast.enrich.internal.state;

import io.leafcast.history.internal.windows.KeyLayout;
import io.leafcast.schemas.internal.avro.AvroInput;
import io.leafcast.schemas.internal.avro.AvroOutput;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An event under one of its keys, with what tells it from other events.
 *
 * @param update null for an event with no key or no time, which is only noted under its id
 * @param id in its joined spelling; empty if it has none, or nothing will ask for it
 * @param mayRepeat false for an id that is the event's place in its topic
 */
public record Arrival(@Nullable KeyUpdate update, String id, boolean mayRepeat, boolean isWarmUp) {
  public static Arrival read(List<KeyLayout> layouts, AvroInput in) {
    return new Arrival(
        in.readOptional(each -> KeyUpdate.read(layouts, each)),
        in.readString(),
        in.readBoolean(),
        in.readBoolean());
  }

  public void write(List<KeyLayout> layouts, AvroOutput out) {
    out.writeOptional(update, each -> each.write(layouts, out))
        .writeString(id)
        .writeBoolean(mayRepeat)
        .writeBoolean(isWarmUp);
  }
}
