package io.leafcast.trainer.internal.inference;

import io.leafcast.data.internal.table.TableRow;
import io.leafcast.internal.messages.UserText;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.times.DayOrder;
import io.leafcast.model.internal.times.TimeFormat;
import io.leafcast.model.internal.times.TimeReader;
import io.leafcast.model.internal.times.TimeSpelling;
import java.io.Serializable;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Collects the times among a column's cells: their order of day and month, and their range. */
final class TimeSurvey implements Serializable {
  private static final double DAY = 86_400_000;

  /** A part of a date is a feature only once its values come round again. */
  private static final Map<Column.Part, Double> LEAST_DAYS =
      Map.of(Column.Part.WEEKDAY, 7.0, Column.Part.DAY, 60.0, Column.Part.MONTH, 365.0);

  private final TimeFormat given;
  private final ZoneId zone;
  private transient @Nullable TimeReader reader;

  /** The range of the times if the day comes first, and if the month does. */
  private final double[] earliest = {Double.POSITIVE_INFINITY, Double.POSITIVE_INFINITY};

  private final double[] latest = {Double.NEGATIVE_INFINITY, Double.NEGATIVE_INFINITY};
  private final BitSet hours = new BitSet();
  DayOrder proven = DayOrder.UNKNOWN;
  private String firstAmbiguous = "";
  boolean usesPattern;
  boolean hasDates;

  TimeSurvey(TimeFormat given, ZoneId zone) {
    this.given = given;
    this.zone = zone;
  }

  /** Adds a cell if it is spelled as a time, and returns whether it is. */
  boolean addText(String cell, TableRow at) {
    double patterned = reader().byPattern(cell);
    if (!Double.isNaN(patterned)) {
      usesPattern = true;
      hasDates |= Math.abs(patterned) > 2 * DAY;
      return add(patterned, patterned);
    }
    TimeSpelling time = TimeSpelling.parse(cell);
    if (time == null) {
      return false;
    }
    proven = proven == DayOrder.UNKNOWN ? time.proves() : proven;
    if (firstAmbiguous.isEmpty() && time.isAmbiguous()) {
      firstAmbiguous = at.where() + ": " + UserText.quote(cell);
    }
    hasDates |= !time.hasNoDate();
    double dayFirst = reader().of(time, DayOrder.DAY_FIRST);
    return add(dayFirst, time.isOrderOpen() ? reader().of(time, DayOrder.MONTH_FIRST) : dayFirst);
  }

  /** Adds a number if it can be read as a time, and returns whether it can. */
  boolean addNumber(String cell) {
    double millis = reader().millis(cell);
    usesPattern |= !Double.isNaN(reader().byPattern(cell));
    hasDates = true;
    return add(millis, millis);
  }

  void merge(TimeSurvey later) {
    Arrays.setAll(earliest, order -> Math.min(earliest[order], later.earliest[order]));
    Arrays.setAll(latest, order -> Math.max(latest[order], later.latest[order]));
    hours.or(later.hours);
    proven = proven == DayOrder.UNKNOWN ? later.proven : proven;
    firstAmbiguous = firstAmbiguous.isEmpty() ? later.firstAmbiguous : firstAmbiguous;
    usesPattern |= later.usesPattern;
    hasDates |= later.hasDates;
  }

  /** Whether all times lie where a number is likelier to be a time than anything else. */
  boolean isRecent() {
    return earliest[0] > Instant.parse("1990-01-01T00:00:00Z").toEpochMilli()
        && latest[0] < Instant.parse("2100-01-01T00:00:00Z").toEpochMilli();
  }

  /** The column's format. {@code ofFile} is the order that the file's other columns prove. */
  TimeFormat format(DayOrder ofFile) {
    DayOrder order =
        given.order() != DayOrder.UNKNOWN
            ? given.order()
            : proven != DayOrder.UNKNOWN ? proven : ofFile;
    return new TimeFormat(usesPattern || given.isUnit() ? given.pattern() : "", order);
  }

  /** The first cell that stands for two dates, with its place, where the format does not decide. */
  Optional<String> unreadable(TimeFormat format) {
    return Optional.of(firstAmbiguous)
        .filter(cell -> !cell.isEmpty() && format.order() == DayOrder.UNKNOWN);
  }

  /** The parts that can tell something about a later row. */
  List<Column.Part> parts(TimeFormat format) {
    int order = format.order() == DayOrder.MONTH_FIRST ? 1 : 0;
    double days = (latest[order] - earliest[order]) / DAY;
    return Stream.of(Column.Part.values())
        .filter(
            part ->
                part == Column.Part.HOUR
                    ? hours.cardinality() > 1
                    : days >= LEAST_DAYS.getOrDefault(part, 0.0))
        .toList();
  }

  private boolean add(double dayFirst, double monthFirst) {
    double[] readings = {dayFirst, monthFirst};
    boolean isTime = false;
    for (int order = 0; order < readings.length; order++) {
      if (!Double.isNaN(readings[order])) {
        earliest[order] = Math.min(earliest[order], readings[order]);
        latest[order] = Math.max(latest[order], readings[order]);
        if (!isTime && hours.cardinality() < 2) {
          hours.set(Instant.ofEpochMilli((long) readings[order]).atZone(zone).getHour());
        }
        isTime = true;
      }
    }
    return isTime;
  }

  private TimeReader reader() {
    if (reader == null) {
      reader = new TimeReader(given, zone);
    }
    return reader;
  }
}
