package io.leafcast.schemas.internal.event;

import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Encodes rows as events. A writer keeps a buffer, so each thread has its own. */
public interface EventWriter {
  /** One value for each field: null where missing, and a decimal literal for a numeric field. */
  default byte[] write(@Nullable String[] values) {
    return write(new EventValues(IntStream.range(0, values.length).toArray(), values));
  }

  byte[] write(EventValues event);
}
