package io.leafcast.trainer.internal.examples;

import io.leafcast.model.internal.math.Hashes;
import io.leafcast.report.internal.evaluation.RowHashes;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * One labelled row, with its columns converted to slot values just as scoring converts them.
 *
 * @param index the row's position in the data, from 0
 * @param group the row's {@code SplitUnits unit}: a hash of its group or its inputs, or else its
 *     index
 * @param time the value of its time column, or 0
 * @param period which of up to {@link #PERIODS} spans of time the row is in; 0 with no time column
 * @param foldPosition a number from 0 to 1 that decides which {@link Fold} validates on the row, or
 *     {@link #TEST}
 * @param columns the column of each value, or null where there is a value for every column
 * @param loss the money that it loses if it is positive and raises no alert
 */
public record Example(
    long index,
    boolean positive,
    double weight,
    long group,
    double time,
    int period,
    double foldPosition,
    double[] values,
    int @Nullable [] columns,
    double loss)
    implements Serializable {
  /** A time column divides the rows into this many periods of about equal size. */
  public static final int PERIODS = 12;

  /** The fold position of a row that is held out for testing. */
  public static final double TEST = -1;

  public static Example toTest(long index, RowHashes.Row row, double weight) {
    return new Example(
        index, row.positive(), weight, index, 0, 0, TEST, row.values(), row.columns(), 0);
  }

  /** The label as 1 or 0. */
  public int label() {
    return positive ? 1 : 0;
  }

  /** The weighted error of a prediction. */
  public double residual(double probability) {
    return weight * (label() - probability);
  }

  public Example withWeight(double other) {
    return new Example(
        index, positive, other, group, time, period, foldPosition, values, columns, loss);
  }

  public Example withValues(double[] other, int @Nullable [] theirColumns) {
    return new Example(
        index, positive, weight, group, time, period, foldPosition, other, theirColumns, loss);
  }

  public Example withLoss(double other) {
    return new Example(
        index, positive, weight, group, time, period, foldPosition, values, columns, other);
  }

  /**
   * Returns a pseudo-random number from 0 up to 1 that depends only on the row's index and the
   * salt.
   */
  public double uniformHash(long salt) {
    return Hashes.share(index, salt);
  }
}
