package io.leafcast.trainer.internal.inference;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.math.Hashes;
import io.leafcast.model.internal.times.DayOrder;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.times.TimeReader;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.ValueRules;
import java.io.Serializable;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the column that orders the rows: a time, or any number. */
public final class RowTimes implements Serializable {
  private final int column;
  private final TimeFormat format;
  private final boolean isTime;
  private final ZoneId zone;
  private transient @Nullable TimeReader reader;

  /** {@code time} is null where the column was not found to hold only times. */
  public RowTimes(int column, Column.@Nullable Time time, ValueRules rules) {
    this.column = column;
    isTime = time != null;
    format = time == null ? TimeFormat.INFERRED : time.format();
    zone = rules.zone();
  }

  public double of(TableRow row) {
    return of(row, "--time-column");
  }

  /** {@code flag} names the column in a refusal. */
  public double of(TableRow row, String flag) {
    if (reader == null) {
      reader = new TimeReader(format, zone);
    }
    String cell = row.cell(column);
    double number = Cells.number(cell);
    double time = !isTime && Double.isFinite(number) ? number : reader.millis(cell);
    if (Double.isNaN(time)) {
      throw unreadable(row, cell, flag);
    }
    return time;
  }

  /**
   * Fails at the first cell of a labelled row that is neither a number nor a time in any order of
   * day and month.
   */
  public static void requireReadable(
      ShardedTable data, int column, int label, TimeFormat format, ZoneId zone) {
    data.slices()
        .reduce(
            slice -> {
              var reader = new TimeReader(format, zone);
              return slice
                  .table()
                  .forEach(
                      row -> {
                        String cell = row.cell(column);
                        if (!Cells.isMissing(row.cell(label))
                            && !Cells.isMissing(cell)
                            && !Double.isFinite(Cells.number(cell))
                            && Stream.of(DayOrder.values())
                                .allMatch(order -> Double.isNaN(reader.millis(cell, order)))) {
                          throw unreadable(row, cell, "--time-column");
                        }
                      });
            },
            Long::sum);
  }

  /** The refusal of something that needs real times, where the column holds plain numbers. */
  public static WrongCallException needsUnit(String what) {
    return new WrongCallException(
        what
            + " needs times in the --time-column, and it holds plain numbers; give their unit, as"
            + " in --time-format epoch-seconds");
  }

  /** The earliest time in a slice. A row whose time is missing is passed over. */
  public double earliest(ShardedTable.Slice slice) {
    var times = new DoubleSummaryStatistics();
    slice
        .table()
        .forEach(
            row ->
                times.accept(
                    Cells.isMissing(row.cell(column)) ? Double.POSITIVE_INFINITY : of(row)));
    return times.getMin();
  }

  /** The sorted times of a share of the rows that have a label. */
  public double[] sample(ShardedTable data, int label, double share) {
    List<Double> times =
        data.<List<Double>>scan(
            slice -> new ArrayList<>(),
            (found, row, index) -> {
              if (Hashes.share(index, 0) < share && !Cells.isMissing(row.cell(label))) {
                found.add(of(row));
              }
            },
            Shards::joined);
    return times.stream().mapToDouble(time -> time).sorted().toArray();
  }

  private static LeafcastException unreadable(TableRow row, String cell, String flag) {
    return new LeafcastException(
        "%s: %s in the %s is not a number, or a time like 2026-01-31 09:00:00%s"
            .formatted(
                row.where(),
                UserText.quote(cell),
                flag,
                cell.isEmpty() ? "" : "; correct it, or say how it is written with --time-format"));
  }
}
