package io.leafcast.trainer.internal.examples;

import java.util.stream.IntStream;

/** Divides rows among the cores, for work whose result does not depend on the division. */
public final class RowRanges {
  private static final int ROWS_IN_A_RANGE = 2048;

  /** Work on the rows from one index up to another. */
  public interface Work {
    void on(int from, int to);
  }

  private RowRanges() {}

  public static void forEach(int rows, Work work) {
    int ranges = Math.min(Runtime.getRuntime().availableProcessors(), 1 + rows / ROWS_IN_A_RANGE);
    IntStream.range(0, ranges)
        .parallel()
        .forEach(
            range ->
                work.on(
                    (int) ((long) range * rows / ranges), (int) ((range + 1L) * rows / ranges)));
  }
}
