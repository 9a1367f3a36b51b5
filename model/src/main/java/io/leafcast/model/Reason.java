package io.leafcast.model;

import io.leafcast.schemas.internal.score.Score;
import org.jspecify.annotations.Nullable;

/**
 * How far one column moved a score's margin.
 *
 * @param column the column's name
 * @param contribution its share of the margin, in log-odds
 * @param value the row's value as the model read it: a Double, a String, or null where it is
 *     missing
 */
public record Reason(String column, double contribution, @Nullable Object value) {
  /** Returns the column and its value, as in "amount 412.50". */
  public String text() {
    return new Score.Reason(column, value, contribution).text();
  }
}
