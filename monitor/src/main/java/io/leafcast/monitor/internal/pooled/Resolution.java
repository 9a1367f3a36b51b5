package io.leafcast.monitor.internal.pooled;

import io.leafcast.model.internal.history.Spans;

/** The periods that figures are pooled over. Days are those of UTC, and a week starts on Monday. */
public enum Resolution {
  WINDOW(1, Spans.HOUR),
  HOUR(Spans.HOUR, 8 * Spans.DAY),
  DAY(Spans.DAY, 400 * Spans.DAY),
  WEEK(7 * Spans.DAY, 400 * Spans.DAY);

  private static final long FIRST_MONDAY = 4 * Spans.DAY;

  /** In milliseconds. A window's length is not known here, and counts as 1. */
  public final long length;

  /** How far back periods of this length are kept, in milliseconds. */
  public final long horizon;

  Resolution(long length, long horizon) {
    this.length = length;
    this.horizon = horizon;
  }

  public long start(long time) {
    return time - Math.floorMod(time - FIRST_MONDAY, length);
  }
}
