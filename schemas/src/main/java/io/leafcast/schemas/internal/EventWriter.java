package io.leafcast.schemas.internal;

import org.jspecify.annotations.Nullable;

/** Encodes rows as events. A writer keeps a buffer, so each thread has its own. */
public interface EventWriter {
  /** One value for each field: null where missing, and a decimal literal for a numeric field. */
  byte[] write(@Nullable String[] values);
}
