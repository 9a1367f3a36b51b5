package io.leafcast.data.internal.table;

import io.leafcast.model.internal.times.DayOrder;
import io.leafcast.model.internal.times.TimeSpelling;
import io.leafcast.model.internal.values.Amount;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.DecimalMark;
import io.leafcast.model.internal.values.MissingValues;
import io.leafcast.model.internal.values.ValueRules;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import org.jspecify.annotations.Nullable;

/**
 * Finds which decimal mark and which order of day and month each file of a table has. They are the
 * training file's, unless the file proves others. A file is read for that only where it can matter.
 * It is safe for many threads.
 */
public final class FileConventions {
  private static final double MOSTLY = 0.9;

  /**
   * A smaller share of a column's cells may be slips, and proves nothing against other evidence.
   */
  private static final double BEYOND_SLIPS = 0.1;

  private static final int FEWEST_PROOFS = 3;
  private static final MissingValues MISSING = new MissingValues(ValueRules.DEFAULT);

  /**
   * How many of a column's cells allow only the first of two readings, only the second, or both.
   */
  private static final class Tally {
    long first;
    long second;
    long ambiguous;
    long readable;
    long filled;

    void add(boolean onlyFirst, boolean onlySecond, boolean both) {
      readable++;
      first += onlyFirst ? 1 : 0;
      second += onlySecond ? 1 : 0;
      ambiguous += both ? 1 : 0;
    }
  }

  /** What one file has shown. The tallies are made and changed under its lock. */
  private static final class Findings {
    final Map<Integer, Tally> tallies = new HashMap<>();
    final Map<Question, DecimalMark> marks = new ConcurrentHashMap<>();
    final Map<Integer, DayOrder> orders = new ConcurrentHashMap<>();
    @Nullable Tally allMarks;
  }

  private record Question(int column, DecimalMark trained) {}

  private final List<String> columns;
  private final int[] numberColumns;
  private final Set<String> departures = new ConcurrentSkipListSet<>();
  private final Map<Table, Findings> files = new ConcurrentHashMap<>();

  /**
   * Only the {@code numberColumns} can prove a decimal mark, so a list such as 3,7 beside them does
   * not.
   */
  public FileConventions(Table table, int[] numberColumns) {
    columns = table.columns();
    this.numberColumns = numberColumns;
  }

  /** The decimal mark of a cell. */
  public DecimalMark mark(TableRow row, int column, DecimalMark trained) {
    DecimalMark settled = row.decimalMark(column);
    Table source = settled == DecimalMark.UNKNOWN ? row.source() : null;
    // With no commas, a file can only prove a point.
    if (source == null || (trained != DecimalMark.COMMA && !source.mayHaveCommasInNumbers())) {
      return settled == DecimalMark.UNKNOWN ? trained : settled;
    }
    Findings file = files.computeIfAbsent(source, first -> new Findings());
    var question = new Question(column, trained);
    DecimalMark known = file.marks.get(question);
    if (known == null) {
      synchronized (file) {
        known = findMark(source, file, column, trained);
        file.marks.put(question, known);
      }
    }
    return known;
  }

  private DecimalMark findMark(Table source, Findings file, int column, DecimalMark trained) {
    if (file.allMarks == null) {
      file.allMarks = tallyMarks(source, file.tallies);
    }
    Tally all = file.allMarks;
    Tally own = file.tallies.computeIfAbsent(column, none -> new Tally());
    long lead = all.first - all.second;
    if (all.first > 0 && all.second > 0) {
      long needed =
          trained == DecimalMark.UNKNOWN
              ? 1
              : Math.max(FEWEST_PROOFS, (long) (BEYOND_SLIPS * own.readable));
      lead = Math.abs(own.first - own.second) < needed ? 0 : own.first - own.second;
    }
    DecimalMark found = lead == 0 ? trained : lead > 0 ? DecimalMark.POINT : DecimalMark.COMMA;
    if (found != trained && trained != DecimalMark.UNKNOWN && own.ambiguous > 0) {
      own.ambiguous = 0;
      departures.add(
          "%s shows a decimal %s, unlike the training file, and %s is read so; --decimal settles it"
              .formatted(
                  source.name(), found.name().toLowerCase(Locale.ROOT), columns.get(column)));
    }
    return found;
  }

  /** The order of day and month in a cell. */
  public DayOrder order(TableRow row, int column, DayOrder trained) {
    Table source = row.source();
    if (source == null) {
      return trained;
    }
    Findings file = files.computeIfAbsent(source, first -> new Findings());
    DayOrder known = file.orders.get(column);
    if (known != null) {
      return known;
    }
    TimeSpelling time = TimeSpelling.parse(row.written(column));
    if (time == null || !time.isOrderOpen()) {
      return trained;
    }
    return file.orders.computeIfAbsent(column, first -> findOrder(source, column, trained));
  }

  private DayOrder findOrder(Table source, int column, DayOrder trained) {
    Tally days = tallyOrders(source, column);
    DayOrder shown = days.first > days.second ? DayOrder.DAY_FIRST : DayOrder.MONTH_FIRST;
    long lead = Math.abs(days.first - days.second);
    DayOrder found =
        lead > 0 && (trained == DayOrder.UNKNOWN || lead >= BEYOND_SLIPS * days.readable)
            ? shown
            : trained;
    if (found != trained && trained != DayOrder.UNKNOWN && days.ambiguous > 0) {
      departures.add(
          "%s shows the %s first in %s, unlike the training file, and is read so"
              .formatted(
                  source.name(),
                  found == DayOrder.DAY_FIRST ? "day" : "month",
                  columns.get(column)));
    }
    return found;
  }

  /** A warning for each column that was read otherwise than the training file would have it. */
  public List<String> warnings() {
    return List.copyOf(departures);
  }

  /** Counts the cells that prove a point, and those that prove a comma. */
  private Tally tallyMarks(Table source, Map<Integer, Tally> marks) {
    var names = new ColumnNames(source);
    var byPlace = new HashMap<Integer, Tally>();
    for (int column : numberColumns) {
      marks.put(
          column, byPlace.computeIfAbsent(names.find(columns.get(column)), place -> new Tally()));
    }
    byPlace.remove(ColumnNames.ABSENT);
    source.forEach(
        row ->
            byPlace.forEach(
                (place, tally) ->
                    add(
                        row.decimalMark(place) == DecimalMark.UNKNOWN ? row.written(place) : "",
                        tally)));
    var all = new Tally();
    for (Tally tally : byPlace.values()) {
      if (tally.readable >= MOSTLY * tally.filled) {
        all.first += tally.first;
        all.second += tally.second;
      }
    }
    return all;
  }

  private static void add(String cell, Tally tally) {
    if (MISSING.has(cell) || MISSING.isPlaceholder(cell)) {
      return;
    }
    tally.filled++;
    if (cell.indexOf('.') < 0 && cell.indexOf(',') < 0 && !Double.isNaN(Cells.number(cell))) {
      tally.readable++;
      return;
    }
    // A column of text is not worth parsing to its end.
    Amount amount =
        tally.filled > 100 && 2 * tally.readable < tally.filled ? null : Amount.parse(cell);
    if (amount != null) {
      DecimalMark proven = amount.proves();
      tally.add(proven == DecimalMark.POINT, proven == DecimalMark.COMMA, amount.isAmbiguous());
    }
  }

  /** Counts the cells that prove the day first, and those that prove the month first. */
  private Tally tallyOrders(Table source, int column) {
    int place = new ColumnNames(source).find(columns.get(column));
    var tally = new Tally();
    if (place != ColumnNames.ABSENT) {
      source.forEach(
          row -> {
            TimeSpelling time = TimeSpelling.parse(row.written(place));
            if (time != null) {
              tally.add(
                  time.proves() == DayOrder.DAY_FIRST,
                  time.proves() == DayOrder.MONTH_FIRST,
                  time.isAmbiguous());
            }
          });
    }
    return tally;
  }
}
