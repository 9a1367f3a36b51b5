package io.leafcast.schemas.internal.event;

import org.jspecify.annotations.Nullable;

/**
 * A position in an event that a reader is walking. It says which fields are wanted at that position
 * and below it.
 */
public interface FieldSelector {
  /** What is wanted at or below the given name, or null where nothing is. */
  @Nullable FieldSelector child(String name);

  /**
   * Returns the indexes of the fields that take the value at this position. Callers must not modify
   * the array.
   */
  int[] fields();

  /** The event has a null here. */
  default void setMissing(FieldSink sink) {
    for (int field : fields()) {
      sink.setMissing(field);
    }
  }

  /** The event has a record, map or array here, whose values come next. */
  default void setStructure(FieldSink sink, String kind) {}

  /** The array at this position has ended, with this many items. */
  default void endArray(long items) {}
}
