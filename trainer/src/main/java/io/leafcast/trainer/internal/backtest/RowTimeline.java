package io.leafcast.trainer.internal.backtest;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.settings.ValueSettings;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.DerivedRow;
import io.leafcast.data.internal.table.ForwardingTable;
import io.leafcast.data.internal.table.RowSubset;
import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.history.internal.files.HistorySettings;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.definition.Label;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.ValueRules;
import io.leafcast.report.internal.evaluation.Traffic;
import io.leafcast.schemas.internal.score.Score;
import io.leafcast.trainer.internal.inference.RowTimes;
import java.util.Map;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;

/**
 * When each row of a table happened and when its label became known, and so what was known at any
 * time.
 */
final class RowTimeline {
  final double first;
  final double last;

  private final Table table;
  private final double[] times;

  /** NaN for a row with no label or no time for it, and empty where labels have no times at all. */
  private final double[] labelTimes;

  private final long delay;
  private final Map<Integer, String> notYetKnown;
  private final int labelColumn;

  /** Some rows, and the index that each has in the whole table. */
  record Part(Table rows, int[] places) {}

  RowTimeline(Table table, Column.Time time, Label label, Settings settings) {
    this.table = table;
    var names = new ColumnNames(table);
    ValueRules rules = ValueSettings.rules(settings);
    labelColumn = names.find(label.column());
    delay = HistorySettings.labelDelay(settings).orElse(0L);
    int known =
        settings
            .find(HistorySettings.LABEL_TIME)
            .map(name -> names.require(name, HistorySettings.LABEL_TIME.flag()))
            .orElse(ColumnNames.ABSENT);
    int timeColumn = names.find(time.name());
    var ofEvents = new RowTimes(timeColumn, time, rules);
    var ofLabels = new RowTimes(known, time, rules);
    DoubleStream.Builder events = DoubleStream.builder();
    DoubleStream.Builder labels = DoubleStream.builder();
    table.forEach(
        row -> {
          boolean hasLabel = label.read(row.cell(labelColumn)) != Score.NO_LABEL;
          // Training passes over a row with neither a label nor a time.
          double own =
              !hasLabel && Cells.isMissing(row.cell(timeColumn)) ? Double.NaN : ofEvents.of(row);
          events.add(own);
          if (known != ColumnNames.ABSENT) {
            labels.add(
                !hasLabel
                    ? Double.NaN
                    : Cells.isMissing(row.cell(known))
                        ? own + (double) delay
                        : ofLabels.of(row, HistorySettings.LABEL_TIME.flag()));
          }
        });
    times = events.build().toArray();
    labelTimes = labels.build().toArray();
    double[] sorted = Traffic.withoutStrays(times);
    first = sorted[0];
    last = sorted[sorted.length - 1];
    notYetKnown =
        known == ColumnNames.ABSENT
            ? Map.of()
            : Map.of(
                known,
                "",
                labelColumn,
                settings.all(HistorySettings.UNLABELLED).contains("skip") ? "" : label.negative());
  }

  /**
   * The time before which rows can be trained on at a moment. With only a delay, later ones have no
   * label yet.
   */
  long trainedUntil(long now) {
    return labelTimes.length == 0 ? now - delay : now;
  }

  Part between(double from, double until) {
    int[] places =
        IntStream.range(0, times.length)
            .filter(row -> times[row] >= from && times[row] < until)
            .toArray();
    return new Part(
        new RowSubset(
            table,
            row -> times[(int) row] >= from && times[(int) row] < until,
            places.length == 0 ? 0 : places[places.length - 1] + 1L),
        places);
  }

  /**
   * The rows as an export at that moment would have had them: one whose label is still to come is
   * negative, or blank.
   */
  Part knownAt(long now) {
    Part earlier = between(Double.NEGATIVE_INFINITY, (double) trainedUntil(now));
    return labelTimes.length == 0
        ? earlier
        : new Part(
            new ForwardingTable() {
              @Override
              public Table all() {
                return earlier.rows();
              }

              @Override
              public Cursor rows() {
                Cursor rows = all().rows();
                return rows.map(
                    row ->
                        labelTimes[earlier.places()[(int) rows.count() - 1]] >= (double) now
                            ? withoutLabel(row)
                            : row);
              }
            },
            earlier.places());
  }

  private TableRow withoutLabel(TableRow original) {
    return new DerivedRow(original) {
      @Override
      protected int place(int column) {
        return notYetKnown.containsKey(column) ? ColumnNames.ABSENT : column;
      }

      @Override
      protected String own(int column) {
        return notYetKnown.getOrDefault(column, "");
      }
    };
  }
}
