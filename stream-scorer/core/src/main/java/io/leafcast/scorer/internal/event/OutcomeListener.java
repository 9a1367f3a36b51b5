package io.leafcast.scorer.internal.event;

import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.score.Score;

/** Hears of each event's outcome. */
public interface OutcomeListener {
  /** The score holds only during the call. */
  void addScore(Score score);

  void addDeadLetter(IncomingEvent event, BadEventException cause);
}
