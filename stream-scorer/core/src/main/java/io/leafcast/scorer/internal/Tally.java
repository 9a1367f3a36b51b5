package io.leafcast.scorer.internal;

import io.leafcast.schemas.internal.BadEventException;
import io.leafcast.schemas.internal.Score;

/** Hears of each event's outcome. */
public interface Tally {
  /** The score holds only during the call. */
  void addScore(Score score);

  void addDeadLetter(Incoming event, BadEventException cause);
}
