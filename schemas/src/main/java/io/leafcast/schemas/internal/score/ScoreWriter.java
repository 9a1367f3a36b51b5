package io.leafcast.schemas.internal.score;

/** Encodes scores. A writer keeps a buffer, so each thread has its own. */
public interface ScoreWriter {
  byte[] write(Score score);
}
