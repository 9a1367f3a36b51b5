package io.leafcast.trainer.internal.dataset;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.internal.definition.Thresholds;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.Fold;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * A split by time, as a rehearsal of production. Each fold validates on one period, and fits on the
 * rows whose labels were known when that period began:
 *
 * <pre>
 * fold 1     fit fit fit  gap  validate
 * fold 0     fit fit fit fit fit fit  gap  validate
 * measured   fit fit fit fit fit fit fit fit fit  gap  test
 * </pre>
 *
 * @param earliest the time of the first training row
 * @param delay how long a label takes to be known, in milliseconds
 * @param gap between a fold's two parts; the delay, unless that leaves too few rows to fit on
 * @param validationStarts where each fold's validation rows begin, the newest first
 * @param testGap between the rows of the measured model and the test rows, or NaN if the test rows
 *     are not later than the training rows
 * @param periodStarts where each {@link Example#period} but the first begins
 * @param isMarked whether a column marks the validation rows
 */
public record Timeline(
    double earliest,
    double delay,
    double gap,
    double[] validationStarts,
    double testFrom,
    double testGap,
    double[] periodStarts,
    boolean isMarked) {

  /** The share of the training rows, and the count of each label, that a gap must leave to fit. */
  private static final double LEAST_FIT_SHARE = 0.2;

  private static final int FEWEST_OF_A_LABEL = 2;

  /** The same for a further fold, which must resemble the first to be of use. */
  private static final double LEAST_SHARE_OF_FIRST_FOLD = 0.55;

  private static final int FEWEST_OF_A_LABEL_FOR_A_FURTHER_FOLD = 20;

  static Timeline of(Examples training, Splitter splitter, double share, Settings settings) {
    double delay = SplitSettings.labelDelay(settings);
    boolean isMarked = settings.has(SplitSettings.VALIDATION_COLUMN);
    Examples.RowFilter mayFit = row -> !isMarked || row.foldPosition() != 0;
    double[] times = times(training, mayFit);
    boolean isPositiveRarer = training.minorityCount() == training.positives();
    double[] rarer = times(training, row -> mayFit.test(row) && row.positive() == isPositiveRarer);
    double earliestEnd =
        Math.max(
            Splitter.quantile(times, LEAST_FIT_SHARE),
            rarer.length < FEWEST_OF_A_LABEL
                ? Double.NEGATIVE_INFINITY
                : rarer[FEWEST_OF_A_LABEL - 1]);

    var starts = new ArrayList<Double>();
    double gap = delay;
    if (isMarked) {
      starts.add(Splitter.quantile(times(training, row -> row.foldPosition() == 0), 0));
      gap = starts.get(0) - delay >= earliestEnd ? delay : Double.NEGATIVE_INFINITY;
    } else if (share > 0) {
      double start = newestStart(times, share);
      starts.add(start);
      gap = gapBefore(start, delay, earliestEnd);
      long first = countKnown(times, start, gap);
      int wanted = settings.get(Effort.SETTING) == Effort.HIGH ? 3 : 2;
      for (int fold = 1; fold < wanted; fold++) {
        start = Splitter.quantile(times, Math.max(0, 1 - (fold + 1) * share));
        if (start < starts.get(starts.size() - 1)
            && countKnown(times, start, gap) >= LEAST_SHARE_OF_FIRST_FOLD * first
            && countKnown(rarer, start, gap) >= FEWEST_OF_A_LABEL_FOR_A_FURTHER_FOLD) {
          starts.add(start);
        }
      }
    }
    double testFrom = splitter.testFrom();
    double last = times.length == 0 ? Double.NaN : times[times.length - 1];
    double testGap = testFrom >= last ? gapBefore(testFrom, delay, earliestEnd) : Double.NaN;
    return new Timeline(
        Splitter.quantile(times, 0),
        delay,
        gap,
        starts.stream().mapToDouble(start -> start).toArray(),
        testFrom,
        testGap,
        splitter.periodStarts(),
        isMarked);
  }

  /** Whether the validation rows lie a whole label delay after the rows that are fitted. */
  public boolean keepsDelay() {
    return gap >= delay;
  }

  /** Says how the rows are validated, such as "2 periods, each 7d after its fitted rows". */
  public String describe(int folds) {
    String periods = isMarked ? "the marked rows" : folds == 1 ? "1 period" : folds + " periods";
    if (delay == 0) {
      return periods
          + ", right after the rows that are fitted; if labels take time to be known, pass"
          + " --label-delay";
    }
    return keepsDelay()
        ? periods + ", at least " + Spans.text((long) delay) + " after the rows that are fitted"
        : periods + "; the rows span too short a time to keep the label delay, so no id is used";
  }

  /** Whether the newest fold fits on rows that lie so long before its gap. */
  public boolean fitsRowsOlderThan(long age) {
    return earliest + age <= validationStarts[0] - gap;
  }

  /** For each period, the count of periods whose labels were all known when it began. */
  public int[] knownPeriods() {
    return IntStream.range(0, Example.PERIODS)
        .map(
            period ->
                period == 0 || period > periodStarts.length
                    ? 0
                    : Thresholds.countBelow(
                        periodStarts, Math.nextUp(periodStarts[period - 1] - delay)))
        .toArray();
  }

  List<Fold> folds(Examples training) {
    var folds = new ArrayList<Fold>();
    boolean byColumn = isMarked;
    double before = gap;
    for (int fold = 0; fold < validationStarts.length; fold++) {
      double from = validationStarts[fold];
      double to = fold == 0 ? Double.POSITIVE_INFINITY : validationStarts[fold - 1];
      folds.add(
          byColumn
              ? new Fold(
                  training.where(row -> row.foldPosition() != 0 && row.time() <= from - before),
                  training.where(row -> row.foldPosition() == 0))
              : new Fold(
                  training.where(row -> isKnown(row.time(), from, before)),
                  training.where(row -> row.time() >= from && row.time() < to)));
    }
    return folds.isEmpty() ? folds : Fold.usable(folds);
  }

  /** Returns the rows that the measured model is fitted on. */
  Examples beforeTest(Examples training) {
    boolean byColumn = isMarked;
    double end = testGap > 0 ? testFrom - testGap : Double.POSITIVE_INFINITY;
    return training.where(row -> row.time() <= end && !(byColumn && row.foldPosition() == 0));
  }

  /** The delay, or where the fitted rows would then end too early, half of the room there is. */
  private static double gapBefore(double start, double delay, double earliestEnd) {
    return start - delay >= earliestEnd
        ? delay
        : Math.max(0, Math.min(delay, start - earliestEnd) / 2);
  }

  /** Rows of one time stay together, so the newest time validates even if it has too many. */
  private static double newestStart(double[] times, double share) {
    double start = Math.min(times[times.length - 1], Splitter.quantile(times, 1 - share));
    if (start == times[0]) {
      throw Splitter.tooCoarse();
    }
    return start;
  }

  private static boolean isKnown(double time, double start, double gap) {
    return time < start && time <= start - gap;
  }

  private static long countKnown(double[] times, double start, double gap) {
    return DoubleStream.of(times).filter(time -> isKnown(time, start, gap)).count();
  }

  private static double[] times(Examples rows, Examples.RowFilter wanted) {
    double share = Splitter.TIMES_SAMPLED / rows.rows();
    double[] times =
        rows.gather(
            all ->
                all.filter(wanted)
                    .filter(row -> row.uniformHash(1) < share)
                    .mapToDouble(Example::time));
    Arrays.sort(times);
    return times;
  }
}
