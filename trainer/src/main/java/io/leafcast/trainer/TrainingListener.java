package io.leafcast.trainer;

/** Hears how training goes, on the thread that called the trainer. */
public interface TrainingListener {
  /** Something that was inferred or chosen. */
  default void note(String message) {}

  /** Something that the user may want to change. */
  default void warning(String message) {}

  /** A stage has taken {@code steps} steps. It is first reported with 0. */
  default void progress(String stage, int steps) {}
}
