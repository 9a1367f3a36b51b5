package io.leafcast.schemas.internal.event;

/**
 * A column of a file, as a field of the events made from its rows.
 *
 * @param sparse whether an event leaves the field out where it is zero
 */
public record EventField(String name, Kind kind, boolean sparse) {
  public EventField(String name, Kind kind) {
    this(name, kind, false);
  }

  /** The narrowest type that holds every value of the column without loss. */
  public enum Kind {
    LONG,
    DOUBLE,
    TEXT
  }
}
