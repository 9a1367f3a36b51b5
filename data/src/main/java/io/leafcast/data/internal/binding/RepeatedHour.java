package io.leafcast.data.internal.binding;

import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.DerivedRow;
import io.leafcast.data.internal.table.FileConventions;
import io.leafcast.data.internal.table.ForwardingTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.times.DayOrder;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.times.TimeReader;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.ValueRules;
import java.io.Serializable;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.zone.ZoneOffsetTransition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Finds which times of a history's time column mean the second pass of the hour that comes twice
 * when clocks are put back. Alone, such a time means the first. In a file that runs forward or
 * backward in time, it means the second if only that keeps the order.
 *
 * <p>An instance is the survey of a run of rows. Those of a table's slices can be merged.
 */
public final class RepeatedHour implements Serializable {
  /** How far the rows of a file may be out of order, if it has such rows outside that hour. */
  private static final long JITTER = 5 * 60_000;

  /** A row's time by its two readings, which are equal outside the repeated hour. */
  private record Reading(long row, long first, long second) implements Serializable {
    boolean isAmbiguous() {
      return first != second;
    }
  }

  /** The ambiguous rows with their neighbours, and the first and the last row. */
  private final ArrayList<Reading> readings = new ArrayList<>();

  private long forward;
  private long backward;
  private boolean hasSmallStepsForward;
  private boolean hasSmallStepsBackward;

  private RepeatedHour() {}

  /**
   * Returns the table with an instant in place of each time that means the second pass. A model of
   * an earlier edition keeps its scores, and so always takes the first pass.
   */
  public static ShardedTable resolved(HistoryDefinition history, ShardedTable table) {
    if (!history.rules().isAtLeast(ValueRules.Edition.THIRD)
        || history.rules().zone().getRules().isFixedOffset()) {
      return table;
    }
    Map<Long, Long> instants =
        table
            .slices()
            .reduce(slice -> survey(history, slice.table(), slice.firstRow()), RepeatedHour::merge)
            .secondTimes();
    int time = new ColumnNames(table.schema()).find(history.time());
    return instants.isEmpty()
        ? table
        : new ShardedTable(
            table.schema(),
            table
                .slices()
                .map(
                    slice ->
                        slice.with(
                            new Rewritten(slice.table(), time, instants, slice.firstRow()))));
  }

  private static RepeatedHour survey(HistoryDefinition history, Table table, long firstRow) {
    var survey = new RepeatedHour();
    int column = new ColumnNames(table).find(history.time());
    TimeFormat format = history.timeFormat();
    ZoneId zone = history.rules().zone();
    var reader = new TimeReader(format, zone);
    var afterTheChange = new HashMap<ZoneId, TimeReader>();
    var conventions = new FileConventions(table, new int[0]);
    Reading last = null;
    try (Cursor rows = table.rows()) {
      for (long row = firstRow; column != ColumnNames.ABSENT && rows.next(); row++) {
        String cell = rows.row().written(column);
        DayOrder order = conventions.order(rows.row(), column, format.order());
        double first = Cells.isMissing(cell) ? Double.NaN : reader.millis(cell, order);
        if (Double.isNaN(first)) {
          continue;
        }
        ZoneOffsetTransition change =
            zone.getRules()
                .getTransition(LocalDateTime.ofInstant(Instant.ofEpochMilli((long) first), zone));
        // A time that names its own zone reads the same with any other.
        double second =
            change == null
                ? first
                : afterTheChange
                    .computeIfAbsent(
                        change.getOffsetAfter(), offset -> new TimeReader(format, offset))
                    .millis(cell, order);
        var reading = new Reading(row, (long) first, (long) second);
        survey.add(last, reading);
        last = reading;
      }
    }
    if (last != null) {
      survey.keep(last);
    }
    return survey;
  }

  private void add(@Nullable Reading last, Reading reading) {
    if (last != null && !(last.isAmbiguous() && reading.isAmbiguous())) {
      long step = reading.first() - last.first();
      forward += step > 0 ? 1 : 0;
      backward += step < 0 ? 1 : 0;
      hasSmallStepsForward |= step > 0 && step <= JITTER;
      hasSmallStepsBackward |= step < 0 && step >= -JITTER;
    }
    if (last != null && reading.isAmbiguous()) {
      keep(last);
    }
    if (last == null || last.isAmbiguous() || reading.isAmbiguous()) {
      keep(reading);
    }
  }

  private void keep(Reading reading) {
    if (readings.isEmpty() || readings.get(readings.size() - 1).row() != reading.row()) {
      readings.add(reading);
    }
  }

  /** Adds the survey of the rows that come next. */
  private RepeatedHour merge(RepeatedHour later) {
    readings.addAll(later.readings);
    forward += later.forward;
    backward += later.backward;
    hasSmallStepsForward |= later.hasSmallStepsForward;
    hasSmallStepsBackward |= later.hasSmallStepsBackward;
    return this;
  }

  /**
   * Returns, by row, the instants of the times that mean the second pass. A file is in order if two
   * thirds of its steps go one way. It may be sorted by a key first.
   */
  private Map<Long, Long> secondTimes() {
    boolean runsForward = forward >= 2 * backward;
    var inOrder = new ArrayList<>(runsForward || backward >= 2 * forward ? readings : List.of());
    if (!runsForward) {
      Collections.reverse(inOrder);
    }
    long slack = (runsForward ? hasSmallStepsBackward : hasSmallStepsForward) ? JITTER : 0;
    var instants = new HashMap<Long, Long>();
    long earliest = Long.MIN_VALUE;
    for (Reading reading : inOrder) {
      boolean isSecond = reading.first() < earliest && reading.second() >= earliest;
      if (isSecond) {
        instants.put(reading.row(), reading.second());
      }
      earliest = (isSecond ? reading.second() : reading.first()) - slack;
    }
    return instants;
  }

  private record Rewritten(Table all, int time, Map<Long, Long> instants, long firstRow)
      implements ForwardingTable {
    @Override
    public Cursor rows() {
      Cursor rows = all.rows();
      return rows.map(
          row -> {
            Long instant = instants.get(firstRow + rows.count() - 1);
            return instant == null ? row : withTime(row, Instant.ofEpochMilli(instant));
          });
    }

    private TableRow withTime(TableRow original, Instant instant) {
      return new DerivedRow(original) {
        @Override
        protected int place(int column) {
          return column == time ? ColumnNames.ABSENT : column;
        }

        @Override
        protected String own(int column) {
          return instant.toString();
        }
      };
    }
  }
}
