package io.leafcast.trainer;

import io.leafcast.ProgressListener;

/** Receives reports on the progress of training, on the thread that called the trainer. */
public interface TrainingListener extends ProgressListener {
  /** Something that was inferred or chosen. */
  @Override
  default void note(String message) {}

  /** Something that the user may want to change. */
  @Override
  default void warning(String message) {}

  /** A stage has taken {@code steps} steps. It is first reported with 0. */
  @Override
  default void progress(String stage, int steps) {}
}
