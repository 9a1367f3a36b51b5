package io.leafcast.schemas.internal.bytes;

import io.leafcast.LeafcastException;

/** Bytes that are not what their format says. The caller adds whose bytes they were. */
public final class MalformedException extends LeafcastException {
  public MalformedException(String message) {
    super(message);
  }
}
