package io.leafcast.cli.internal.terminal;

import java.util.Locale;

/** The text of a progress bar, with a rate and the time left. It fits 80 columns. */
final class ProgressBar {
  private static final int WIDTH = 16;

  private ProgressBar() {}

  /** {@code total} is 0 where it is not known. It may be an estimate, and so fall short. */
  static String line(String unit, long done, long total, double seconds) {
    double rate = done / seconds;
    String count = String.format(Locale.ROOT, "%,d %s, %,.0f a second", done, unit, rate);
    if (total <= 0 || done == 0) {
      return count;
    }
    double share = Math.min(1, (double) done / total);
    int filled = (int) (share * WIDTH);
    long left = Math.round(Math.max(0, total - done) / rate);
    return String.format(
        Locale.ROOT,
        "[%s%s] %d%%  %s, %d:%02d left",
        "#".repeat(filled),
        "-".repeat(WIDTH - filled),
        (int) (100 * share),
        count,
        left / 60,
        left % 60);
  }
}
