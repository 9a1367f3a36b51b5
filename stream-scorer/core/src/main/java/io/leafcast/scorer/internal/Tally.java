package io.leafcast.scorer.internal;

import io.leafcast.schemas.internal.BadEventException;

/** Hears of each event's outcome. */
public interface Tally {
  /** {@code flags} is a mask of {@link Flag} bits. */
  void addScore(int flags);

  void addDeadLetter(Incoming event, BadEventException cause);
}
