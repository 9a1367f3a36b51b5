package io.leafcast.schemas.internal.event;

import org.jspecify.annotations.Nullable;

/** One place in an event, as a reader walks it: what is wanted here, and what further in. */
public interface FieldSelector {
  /** What is wanted at or below the given name, or null where nothing is. */
  @Nullable FieldSelector child(String name);

  /** The fields whose value stands here. Callers leave the array as it is. */
  int[] fields();

  /** The event has a null here. */
  void setMissing(FieldSink sink);

  /** The event has a record, map or array here. */
  void setStructure(FieldSink sink, String kind);
}
