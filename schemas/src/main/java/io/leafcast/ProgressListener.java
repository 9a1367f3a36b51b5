package io.leafcast;

/** Hears how a long job goes, such as training or an import, on the thread that started it. */
public interface ProgressListener {
  /** A listener that ignores everything. */
  ProgressListener SILENT = new ProgressListener() {};

  /** Receives something that was inferred or chosen. */
  default void note(String message) {}

  /** Receives something that you may want to change. */
  default void warning(String message) {}

  /** Reports that a stage has taken {@code steps} steps. A stage is first reported with 0. */
  default void progress(String stage, int steps) {}
}
