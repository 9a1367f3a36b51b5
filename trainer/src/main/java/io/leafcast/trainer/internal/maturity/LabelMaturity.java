package io.leafcast.trainer.internal.maturity;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.ValueSettings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.DerivedRow;
import io.leafcast.data.internal.table.ForwardingTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.Thresholds;
import io.leafcast.model.internal.history.Spans;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.trainer.internal.inference.RowTimes;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.DoubleStream;
import org.jspecify.annotations.Nullable;

/**
 * Allows for the labels that were still to come when the data ended, as {@code --label-time} shows
 * them. Where only a share of the positives of some age is known, only that share of the negatives
 * is kept, so the rows of every age have the true odds.
 *
 * @param end the last time that the data knows of
 * @param negatives null unless most negative labels have a time too
 * @param rate the share of positives once all are known
 */
public record LabelMaturity(
    RowTimes times,
    int column,
    Label label,
    double end,
    LabelDelays positives,
    @Nullable LabelDelays negatives,
    double rate)
    implements Serializable {
  private static final double NEGATIVES_SAMPLED = 50_000;

  /** Rows of which fewer labels than this are in are left out altogether. */
  private static final double LEAST_SHARE = 0.1;

  private static final long SALT = 0x1abe1;

  private static final double SHARE_TO_WAIT_FOR = 0.99;

  /** A labelled row's times. A label with no time of its own says nothing of the delays. */
  private record Timed(double time, double knownAt, boolean isPositive) implements Serializable {
    boolean hasTime() {
      return !Double.isNaN(knownAt);
    }
  }

  /** {@code time} is null where the time column holds plain numbers. */
  public static LabelMaturity of(
      ShardedTable data,
      long rowCount,
      Label label,
      Column.@Nullable Time time,
      Settings settings) {
    if (time == null) {
      throw RowTimes.needsUnit(HistorySettings.LABEL_TIME.flag());
    }
    String flag = HistorySettings.LABEL_TIME.flag();
    var names = new ColumnNames(data.schema());
    int column = names.require(settings.get(HistorySettings.LABEL_TIME), flag);
    int labels = names.find(label.column());
    ValueRules rules = ValueSettings.rules(settings);
    var times = new RowTimes(names.find(time.name()), time, rules);
    var labelTimes = new RowTimes(column, time, rules);
    double share = Math.min(1, NEGATIVES_SAMPLED / rowCount);
    List<Timed> rows =
        data.<List<Timed>>scan(
            slice -> new ArrayList<>(),
            (found, row, index) -> {
              int outcome = label.read(row.cell(labels));
              if (outcome == 1 || (outcome == 0 && Hashes.share(index, 0) < share)) {
                found.add(
                    new Timed(
                        times.of(row),
                        Cells.isMissing(row.cell(column)) ? Double.NaN : labelTimes.of(row, flag),
                        outcome == 1));
              }
            },
            Shards::joined);
    List<Timed> positive = rows.stream().filter(Timed::isPositive).toList();
    List<Timed> negative = rows.stream().filter(row -> !row.isPositive()).toList();
    long untimed = positive.stream().filter(row -> !row.hasTime()).count();
    if (untimed == positive.size()) {
      throw new LeafcastException(
          "no positive row has a time in the --label-time; fill it in, or pass --label-delay in its"
              + " place");
    }
    if (10 * untimed > positive.size() && !settings.has(HistorySettings.LABEL_DELAY)) {
      throw new LeafcastException(
          String.format(
              Locale.ROOT,
              "%,d of the %,d positive rows have no time in the --label-time; fill those in, or"
                  + " pass --label-delay for them",
              untimed,
              positive.size()));
    }
    if (2 * positive.stream().filter(row -> row.knownAt() < row.time() - Spans.DAY).count()
        > positive.size()) {
      throw new LeafcastException(
          "most times in the --label-time lie before their events; it needs the time at which each"
              + " label became known, written as the --time-column is");
    }
    double end =
        Math.max(
            last(rows.stream().mapToDouble(Timed::time)),
            last(positive.stream().filter(Timed::hasTime).mapToDouble(Timed::knownAt)));
    LabelDelays delays = delays(positive, end);
    double all =
        positive.stream()
            .mapToDouble(row -> 1 / Math.max(LEAST_SHARE, delays.knownAt(end - row.time())))
            .sum();
    return new LabelMaturity(
        times,
        labels,
        label,
        end,
        delays,
        2 * negative.stream().filter(row -> row.time() <= end && row.knownAt() <= end).count()
                > negative.size()
            ? delays(negative, end)
            : null,
        Math.min(0.99, all / (positive.size() + negative.size() / share)));
  }

  /**
   * The label wait that is long enough for nearly all positives, in whole days, hours or minutes.
   */
  public long suggestedWait() {
    return roundedUp(positives.within(SHARE_TO_WAIT_FOR));
  }

  /** The time within which half of the positives are known, rounded in the same way. */
  public long usualDelay() {
    return roundedUp(positives.within(0.5));
  }

  /** The table, with no label in the rows that are left out. */
  public ShardedTable thinned(ShardedTable data) {
    return new ShardedTable(
        data.schema(),
        data.slices().map(slice -> slice.with(new Thinned(slice.table(), slice.firstRow(), this))));
  }

  /** The share of an age's rows with a label that is kept. */
  private double kept(double age, boolean isPositive) {
    double known = positives.knownAt(age);
    if (known < LEAST_SHARE || isPositive) {
      return known < LEAST_SHARE ? 0 : 1;
    }
    // The positives that are still to come lie among the negatives, unless those have been
    // confirmed.
    return negatives == null
        ? known * (1 - rate) / (1 - rate * known)
        : known / Math.max(known, negatives.knownAt(age));
  }

  private static LabelDelays delays(List<Timed> rows, double end) {
    List<Timed> seen =
        rows.stream().filter(row -> row.time() <= end && row.knownAt() <= end).toList();
    return LabelDelays.of(
        seen.stream().mapToDouble(row -> Math.max(0, row.knownAt() - row.time())).toArray(),
        seen.stream().mapToDouble(row -> end - row.time()).toArray());
  }

  /** The latest of the times, but for a few that lie far ahead of the rest. */
  private static double last(DoubleStream times) {
    double[] sorted = times.sorted().toArray();
    double high = sorted[(int) (0.95 * (sorted.length - 1))];
    return sorted[Thresholds.countBelow(sorted, Math.nextUp(2 * high - sorted[0])) - 1];
  }

  private static long roundedUp(double millis) {
    long unit = millis > 2 * Spans.DAY ? Spans.DAY : millis > 2 * Spans.HOUR ? Spans.HOUR : 60_000;
    return Math.min(Spans.LONGEST, Math.max(1, (long) Math.ceil(millis / (double) unit)) * unit);
  }

  private record Thinned(Table all, long firstRow, LabelMaturity maturity)
      implements ForwardingTable {

    @Override
    public Cursor rows() {
      Cursor rows = all.rows();
      return rows.map(row -> isKept(row, firstRow + rows.count() - 1) ? row : withoutLabel(row));
    }

    private boolean isKept(TableRow row, long index) {
      int outcome = maturity.label.read(row.cell(maturity.column));
      return outcome == Score.NO_LABEL
          || Hashes.share(index, SALT)
              < maturity.kept(maturity.end - maturity.times.of(row), outcome == 1);
    }

    private TableRow withoutLabel(TableRow original) {
      return new DerivedRow(original) {
        @Override
        protected int place(int column) {
          return column == maturity.column ? ColumnNames.ABSENT : column;
        }

        @Override
        protected String own(int column) {
          return "";
        }
      };
    }
  }
}
