package io.leafcast.scorer.internal.event;

import io.leafcast.schemas.internal.event.BadEventException;
import io.leafcast.schemas.internal.score.Score;

/** Receives each event's outcome. */
public interface OutcomeListener {
  OutcomeListener NONE =
      new OutcomeListener() {
        @Override
        public void addScore(Score score) {}

        @Override
        public void addDeadLetter(IncomingEvent event, BadEventException cause) {}
      };

  /** The score is a scratch buffer, which is valid only during the call. */
  void addScore(Score score);

  void addDeadLetter(IncomingEvent event, BadEventException cause);
}
