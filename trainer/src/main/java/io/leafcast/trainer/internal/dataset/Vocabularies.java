package io.leafcast.trainer.internal.dataset;

import static java.util.Objects.requireNonNull;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.trainer.internal.shards.ShardedTable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/**
 * The model's columns, with the values that each category has in the training rows.
 *
 * @param common for a column with rare values to pool, how many of its first values are not rare
 */
record Vocabularies(List<Column> columns, Map<Integer, Integer> common) {
  static final int MAX_VALUES = 100_000;

  static Vocabularies of(
      ShardedTable data,
      TableSurvey survey,
      ColumnRoles roles,
      Splitter splitter,
      Settings settings,
      ProgressListener listener) {
    int fewValues = settings.get(ColumnSettings.MAX_CATEGORIES);
    int minCount = settings.get(FeatureSettings.MIN_COUNT);
    int[] counted =
        survey.inputs().stream()
            .filter(
                column ->
                    !roles.hashed().containsKey(column)
                        && (fewValues > 0 || survey.categorical().get(column)))
            .toArray();
    Map<Integer, FrequencyCounter<String>> counters =
        counted.length == 0
            ? Map.of()
            : data.slices()
                .reduce(
                    slice -> count(slice, counted, survey.categorical(), fewValues, splitter),
                    (first, later) -> {
                      later.forEach(
                          (column, counter) ->
                              first.merge(column, counter, FrequencyCounter::merge));
                      return first;
                    });
    var columns = new ArrayList<Column>();
    var common = new HashMap<Integer, Integer>();
    for (int column : survey.inputs().stream().toArray()) {
      String name = data.schema().columns().get(column);
      FrequencyCounter<String> counter = counters.get(column);
      Integer buckets = roles.hashed().get(column);
      if (buckets != null) {
        columns.add(new Column.Hashed(name, buckets));
      } else if (counter == null || (counter.isPastLimit() && !survey.categorical().get(column))) {
        columns.add(new Column.Numeric(name));
      } else {
        if (counter.isPastLimit()) {
          listener.warning(
              String.format(
                  Locale.ROOT,
                  "column %s has more than %,d values, and the rarest count as unseen; --hash %s"
                      + " keeps them all",
                  name,
                  MAX_VALUES,
                  name));
        }
        List<String> values = counter.commonest();
        if (minCount > 1) {
          common.put(
              columns.size(),
              (int) values.stream().filter(value -> counter.count(value) >= minCount).count());
        }
        columns.add(new Column.Categorical(name, values, Column.Unseen.KEEP));
      }
    }
    return new Vocabularies(columns, common);
  }

  private static Map<Integer, FrequencyCounter<String>> count(
      ShardedTable.Slice slice,
      int[] counted,
      BitSet categorical,
      int fewValues,
      Splitter splitter) {
    var counters = new HashMap<Integer, FrequencyCounter<String>>();
    Arrays.stream(counted)
        .forEach(
            column ->
                counters.put(
                    column,
                    new FrequencyCounter<>(categorical.get(column) ? MAX_VALUES : fewValues)));
    var times = new long[slice.table().columns().size()];
    long rows = 0;
    try (Cursor cursor = slice.table().rows()) {
      for (long index = slice.firstRow(); cursor.next(); index++) {
        if (splitter.isTest(cursor, index)) {
          continue;
        }
        rows++;
        for (int column : Objects.requireNonNullElse(cursor.present(), counted)) {
          FrequencyCounter<String> counter = counters.get(column);
          times[column]++;
          if (counter != null
              && (categorical.get(column) || !counter.isPastLimit())
              && !Cells.isMissing(cursor.cell(column))) {
            counter.add(Cells.category(cursor.cell(column)), 1);
          }
        }
      }
    }
    for (int column : counted) {
      if (times[column] < rows) {
        // These are the rows of a sparse table that leave the column out.
        requireNonNull(counters.get(column)).add("0", rows - times[column]);
      }
    }
    return counters;
  }
}
