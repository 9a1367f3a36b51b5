package io.leafcast.enrich.internal.routing;

import io.leafcast.schemas.internal.envelope.EventLayout;
import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.event.Event;
import java.util.function.Predicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A record as a router takes it.
 *
 * @param event decodes it, or throws {@link BadEventException}
 * @param payload what is to be handed back with the event's history; null if it only warms the
 *     history up
 * @param isPlacedBy whether every event with this key must be in the same partition
 */
public record SourceRecord(
    long offset,
    long timestamp,
    Supplier<Event> event,
    byte @Nullable [] payload,
    Reading reading,
    Predicate<String> isPlacedBy) {
  /**
   * How the event is to be read, by the settings of its time.
   *
   * @param key the record's key
   * @param assumesNegative whether it counts as negative until it has a label
   * @param isBlank whether the row that it was sent from had a blank cell in a column
   */
  public record Reading(
      EventLayout layout,
      byte @Nullable [] key,
      boolean assumesNegative,
      Predicate<String> isBlank) {}

  /**
   * A timestamp this far in the future is a producer's, from before the brokers stamped the topic.
   * In a shuffle it would hold its partition back until then.
   */
  public static final long FAR_AHEAD_MILLIS = 60_000;
}
