package io.leafcast.schemas.internal.envelope;

import io.leafcast.WrongCallException;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * Where in a record its event and the event's id are.
 *
 * @param idField with neither it nor {@code idFromKey}, the id is topic-partition-offset
 * @param eventRoot the path below which each event is read; null for events with no envelope
 */
public record EventLayout(@Nullable String idField, boolean idFromKey, @Nullable String eventRoot)
    implements Serializable {
  public static final EventLayout PLAIN = new EventLayout(null, false, null);

  public EventLayout {
    if (idField != null && idFromKey) {
      throw new WrongCallException("--id-field and --id-from-key contradict each other; give one");
    }
    if (eventRoot != null) {
      // This call validates the path before anything starts.
      EventRoot.parse(eventRoot);
    }
  }

  public @Nullable EventRoot root() {
    return eventRoot == null ? null : EventRoot.parse(eventRoot);
  }
}
