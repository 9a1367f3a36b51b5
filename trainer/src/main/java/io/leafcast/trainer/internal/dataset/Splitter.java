package io.leafcast.trainer.internal.dataset;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.definition.Thresholds;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.report.internal.evaluation.RowHashes;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Fold;
import io.leafcast.trainer.internal.inference.RowTimes;
import java.io.Serializable;
import java.util.stream.IntStream;

/**
 * Decides whether a row is held out for testing, and gives each training row the position that
 * assigns it to a {@link Fold}. With test and validation shares of 0.2:
 *
 * <pre>
 * Split by            Test rows             Fold position of a training row
 * default             20% of each label     evenly spaced within each label
 * group, or copies    20% of the units      the same for all rows of a unit
 * time                the latest 20%        1, since {@link Timeline} makes the folds
 * validation column   by one of the above   0 where the column is true, otherwise 1
 * </pre>
 *
 * <p>Rows at position 0 are validation rows, and rows at position 1 never are.
 *
 * @param testFrom with a time column, the earliest time of a test row
 * @param periodStarts with a time column, where each period but the first begins
 */
record Splitter(
    ColumnRoles roles,
    SplitUnits units,
    Strata strata,
    RowTimes times,
    double testShare,
    double testFrom,
    double[] periodStarts)
    implements Serializable {
  static final double TIMES_SAMPLED = 500_000;

  static Splitter of(
      TrainingInput input,
      ColumnRoles roles,
      TableSurvey survey,
      SplitUnits units,
      Settings settings) {
    ShardedTable data = input.data();
    ShardedTable test = input.test();
    double testShare = test == null ? settings.get(SplitSettings.TEST_SHARE) : 0;
    var reader = new RowTimes(roles.time(), survey.time(), survey.rules());
    if (roles.time() == ColumnNames.ABSENT) {
      Strata strata =
          units.isByInputs()
              ? Strata.of(data, roles.label(), units, survey.label(), survey.strata().seed())
              : survey.strata();
      return new Splitter(roles, units, strata, reader, testShare, 0, new double[0]);
    }
    if (survey.time() == null && settings.has(HistorySettings.LABEL_DELAY)) {
      throw RowTimes.needsUnit(HistorySettings.LABEL_DELAY.flag());
    }
    double[] times = reader.sample(data, roles.label(), TIMES_SAMPLED / survey.rows());
    double testFrom = quantile(times, 1 - testShare);
    if (times[0] == testFrom) {
      throw tooCoarse();
    }
    if (test != null && SplitSettings.labelDelay(settings) > 0) {
      String name = data.schema().columns().get(roles.time());
      var ofTest =
          new RowTimes(
              new ColumnNames(test.schema()).require(name, SplitSettings.TIME_COLUMN.flag()),
              survey.time(),
              survey.rules());
      testFrom = test.slices().reduce(ofTest::earliest, Math::min);
    }
    double[] periodStarts =
        IntStream.range(1, Example.PERIODS)
            .mapToDouble(period -> quantile(times, (double) period / Example.PERIODS))
            .distinct()
            .toArray();
    return new Splitter(roles, units, survey.strata(), reader, testShare, testFrom, periodStarts);
  }

  static LeafcastException tooCoarse() {
    return new LeafcastException(
        "--time-column: too many rows share one time to split them by it; name a finer column, or"
            + " leave it out");
  }

  boolean hasLabel(TableRow row) {
    return !Cells.isMissing(row.cell(roles.label()));
  }

  boolean isByTime() {
    return roles.time() != ColumnNames.ABSENT;
  }

  /** Whether no model is ever fitted on the row. The saved model does see the newest rows. */
  boolean isNeverFitted(TableRow row, long index) {
    return !isByTime() && strata.position(units.of(row, index), testShare) == Example.TEST;
  }

  /** Returns the row as an example, in its place. */
  Example place(TableRow row, long index, RowHashes.Row values, double weight) {
    long unit = units.of(row, index);
    double time = isByTime() ? times.of(row) : 0;
    double position =
        !isByTime()
            ? strata.position(unit, testShare)
            : testShare > 0 && time >= testFrom ? Example.TEST : 1;
    if (position != Example.TEST && roles.validation() != ColumnNames.ABSENT) {
      position = isMarkedForValidation(row) ? 0 : 1;
    }
    int period = Thresholds.countBelow(periodStarts, Math.nextUp(time));
    return new Example(
        index,
        values.positive(),
        weight,
        unit,
        time,
        period,
        position,
        values.values(),
        values.columns(),
        0);
  }

  private boolean isMarkedForValidation(TableRow row) {
    String cell = row.cell(roles.validation());
    if (Label.meaning(cell) == 0 && !Cells.isMissing(cell)) {
      throw new LeafcastException(
          row.where()
              + ": "
              + UserText.quote(cell)
              + " in the --validation-column is not true or false");
    }
    return Label.meaning(cell) == 1;
  }

  static double quantile(double[] sorted, double share) {
    int rank = (int) Math.round(share * sorted.length);
    return rank < sorted.length ? sorted[rank] : Double.POSITIVE_INFINITY;
  }
}
