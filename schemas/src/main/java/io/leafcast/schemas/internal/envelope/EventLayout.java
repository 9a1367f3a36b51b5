package io.leafcast.schemas.internal.envelope;

import org.jspecify.annotations.Nullable;

/**
 * Where in a record its event and the event's id are.
 *
 * @param idField with neither it nor {@code idFromKey}, the id is topic-partition-offset
 * @param eventRoot the path below which each event is read; null for events with no envelope
 */
public record EventLayout(@Nullable String idField, boolean idFromKey, @Nullable String eventRoot) {

  public EventLayout {
    if (eventRoot != null) {
      // This call validates the path before anything starts.
      EventRoot.parse(eventRoot);
    }
  }

  public @Nullable EventRoot root() {
    return eventRoot == null ? null : EventRoot.parse(eventRoot);
  }
}
