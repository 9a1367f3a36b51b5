package io.leafcast.schemas.internal;

/** A column of a file, as a field of the events made from its rows. */
public record EventField(String name, Kind kind) {
  /** The narrowest type that holds every value of the column without loss. */
  public enum Kind {
    LONG,
    DOUBLE,
    TEXT
  }
}
