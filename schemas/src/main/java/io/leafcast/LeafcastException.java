package io.leafcast;

import org.jspecify.annotations.Nullable;

/** A failure whose message is written for the user: what was found, where, and what to do. */
public class LeafcastException extends RuntimeException {
  public LeafcastException(String message) {
    super(message);
  }

  public LeafcastException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
