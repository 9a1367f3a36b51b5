package io.leafcast.monitor.internal.context;

import io.leafcast.model.internal.history.Spans;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The moments at which an event is summed into its window: when its score comes, at each early
 * label age, and when its wait ends. Moments are stored by their numbers, so those must never
 * change.
 */
public final class LabelAges {
  public static final int COUNTS = 0;
  public static final int FINAL = 1;
  public static final int FIRST_EARLY = 2;

  private static final long[] AGES =
      Stream.of("10s", "1m", "10m", "1h", "6h", "1d", "3d", "7d", "14d", "30d", "60d")
          .mapToLong(Spans::parse)
          .toArray();

  public static final int COUNT = FIRST_EARLY + AGES.length;

  private final long wait;
  private final long window;

  public LabelAges(JoinRules rules) {
    wait = rules.labelWait().toMillis();
    window = rules.window().toMillis();
  }

  /** How long after its event a label still counts at a moment. */
  public long labelAge(int moment) {
    return moment == FINAL ? wait : AGES[moment - FIRST_EARLY];
  }

  /** Whether early quality is measured at this moment. */
  public boolean isUsed(int early) {
    return labelAge(early) >= Math.min(window, Spans.HOUR) && 2 * labelAge(early) <= wait;
  }

  /** The moment at which a score is next looked at. After the counts, these come in rising age. */
  public int after(int moment) {
    return IntStream.range(Math.max(moment + 1, FIRST_EARLY), COUNT)
        .filter(this::isUsed)
        .findFirst()
        .orElse(FINAL);
  }

  /** The length of a moment's windows. Early ones grow up to an hour, so that there are few. */
  public long window(int moment) {
    return moment < FIRST_EARLY
        ? window
        : Math.max(1, Math.min(labelAge(moment), Spans.HOUR) / window) * window;
  }

  /**
   * Returns the start of a time's slot. Records of one slot may be stored as one. A slot lies
   * within a window, and is short beside the wait.
   */
  public long slot(long time) {
    return time - time % window % Math.max(1000, wait / 60);
  }
}
