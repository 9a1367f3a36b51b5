package io.leafcast.trainer.internal.dataset;

import io.leafcast.model.internal.math.Hashes;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;

/**
 * One labelled row, as the slots that scoring would make of its columns.
 *
 * @param index its place in the data, from 0
 * @param foldPosition from 0 to 1; the rows with the lowest are the first to validate
 * @param columns the column of each value, or null where there is a value for every column
 */
public record Example(
    long index,
    boolean positive,
    double weight,
    long group,
    double foldPosition,
    double[] values,
    int @Nullable [] columns)
    implements Serializable {
  /** The draw of a row that is held out. */
  static final double TEST = -1;

  Example with(double otherWeight, double otherDraw) {
    return new Example(index, positive, otherWeight, group, otherDraw, values, columns);
  }

  /** A number from 0 up to 1 that depends only on the row's place and the salt. */
  public double uniformHash(long salt) {
    return Hashes.share(index, salt);
  }
}
