package io.leafcast.trainer.internal.dataset;

import static java.util.Objects.requireNonNull;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.model.internal.definition.Column;
import io.leafcast.model.internal.values.Cells;
import io.leafcast.model.internal.values.KeyRule;
import io.leafcast.model.internal.values.KeyRuleInference;
import io.leafcast.model.internal.values.MissingValues;
import io.leafcast.model.internal.values.TagList;
import io.leafcast.model.internal.values.Vocabulary;
import io.leafcast.schemas.internal.event.NameMatcher;
import io.leafcast.trainer.internal.inference.FrequencyCounter;
import io.leafcast.trainer.internal.inference.Input;
import io.leafcast.trainer.internal.inference.KeySurvey;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.IntUnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The model's columns, with the values that each category and each set of tags has in the training
 * rows. The derived columns come last.
 *
 * @param common for a column with rare values to pool, how many of its first values are not rare
 */
record Vocabularies(List<Column> columns, Map<Integer, Integer> common) {
  static final int MAX_VALUES = 100_000;

  /** Each tag costs every training row a number. */
  static final int MAX_TAGS = 128;

  /** The first so many times give the intervals between them. */
  private static final int MOST_TIMES_COMPARED = 6;

  /** Counts the values of some inputs in the training rows of a slice. */
  private record Counting(
      List<Input> inputs, int[] counted, int fewValues, MissingValues missing, Splitter splitter)
      implements Serializable {
    Map<Integer, FrequencyCounter<String>> over(ShardedTable.Slice slice) {
      var counters = new HashMap<Integer, FrequencyCounter<String>>();
      List<String> names = slice.table().columns();
      var inputOfColumn = new int[names.size()];
      Arrays.fill(inputOfColumn, -1);
      for (int index : counted) {
        Input input = inputs.get(index);
        counters.put(
            index,
            new FrequencyCounter<>(
                input.column() instanceof Column.Numeric ? fewValues : MAX_VALUES));
        inputOfColumn[input.cells()[0]] = index;
      }
      int[] columns = IntStream.of(counted).map(index -> inputs.get(index).cells()[0]).toArray();
      var times = new long[inputOfColumn.length];
      long rows = 0;
      try (Cursor cursor = slice.table().rows()) {
        for (long index = slice.firstRow(); cursor.next(); index++) {
          TableRow row = cursor.row();
          if (!splitter.hasLabel(row) || splitter.isNeverFitted(row, index)) {
            continue;
          }
          rows++;
          for (int column : Objects.requireNonNullElse(row.present(), columns)) {
            times[column]++;
            if (inputOfColumn[column] >= 0) {
              add(
                  inputs.get(inputOfColumn[column]),
                  names,
                  row,
                  requireNonNull(counters.get(inputOfColumn[column])));
            }
          }
        }
      }
      for (int column : columns) {
        if (times[column] < rows) {
          // These are the rows of a sparse table that leave the column out.
          requireNonNull(counters.get(inputOfColumn[column])).add("0", rows - times[column]);
        }
      }
      return counters;
    }

    private void add(
        Input input, List<String> names, TableRow row, FrequencyCounter<String> counter) {
      String cell = row.written(input.cells()[0]);
      if (input.column() instanceof Column.Tags tags) {
        Stream<String> words =
            tags.name().equals(names.get(input.cells()[0]))
                ? TagList.split(cell, tags.separator()).stream()
                : IntStream.of(input.cells()).mapToObj(row::cell);
        words
            .filter(word -> !missing.has(word))
            .map(Vocabulary::listed)
            .distinct()
            .forEach(word -> counter.add(word, 1));
      } else if (input.column() instanceof Column.Numeric) {
        if (!counter.isPastLimit() && !missing.has(cell) && !missing.isPlaceholder(cell)) {
          counter.add(Cells.category(row.cell(input.cells()[0])), 1);
        }
      } else if (!missing.has(cell) || (input.keepsNa() && cell.equals("NA"))) {
        counter.add(Vocabulary.listed(cell), 1);
      }
    }
  }

  static Vocabularies of(
      ShardedTable data,
      TableSurvey survey,
      ColumnRoles roles,
      Splitter splitter,
      Settings settings,
      ProgressListener listener) {
    List<Input> inputs = survey.inputs();
    int minCount = settings.get(FeatureSettings.MIN_COUNT);
    Map<Integer, FrequencyCounter<String>> counters =
        count(data, survey, roles, splitter, settings);
    Map<Integer, KeyRule> keyRules = KeySurvey.rules(data, roles.hashed().keySet(), survey.rules());
    var columns = new ArrayList<Column>();
    var derived = new ArrayList<Column>();
    var common = new HashMap<Integer, Integer>();
    for (int index = 0; index < inputs.size(); index++) {
      Column column = inputs.get(index).column();
      FrequencyCounter<String> counter = counters.get(index);
      Integer buckets = roles.hashed().get(inputs.get(index).cells()[0]);
      if (buckets != null) {
        columns.add(
            new Column.Hashed(column.name(), buckets, keyRules.get(inputs.get(index).cells()[0])));
      } else if (counter == null || (counter.isPastLimit() && column instanceof Column.Numeric)) {
        columns.add(column);
      } else if (column instanceof Column.Tags) {
        columns.add(column);
        derived.addAll(tags(column.name(), index, counter, minCount, listener));
      } else {
        if (counter.isPastLimit()) {
          listener.warning(
              String.format(
                  Locale.ROOT,
                  "column %1$s has more than %2$,d values, and the rarest count as unseen; --hash"
                      + " %1$s keeps them all",
                  column.name(),
                  MAX_VALUES));
        }
        List<String> values =
            KeyRuleInference.withoutMissing(counter.commonest(), new MissingValues(survey.rules()));
        if (minCount > 1) {
          common.put(
              index,
              (int) values.stream().filter(value -> counter.count(value) >= minCount).count());
        }
        columns.add(new Column.Categorical(column.name(), values, Column.Unseen.KEEP));
      }
    }
    derived.addAll(ofTimes(inputs));
    Set<String> taken = columns.stream().map(Column::name).collect(Collectors.toSet());
    derived.stream().filter(column -> taken.add(column.name())).forEach(columns::add);
    return new Vocabularies(columns, common);
  }

  /** Leaves out some columns that no other is derived from. */
  Vocabularies without(Collection<String> names) {
    int[] kept =
        IntStream.range(0, columns.size())
            .filter(index -> !names.contains(columns.get(index).name()))
            .toArray();
    IntUnaryOperator place = index -> Arrays.binarySearch(kept, index);
    return new Vocabularies(
        IntStream.of(kept).mapToObj(index -> moved(columns.get(index), place)).toList(),
        IntStream.of(kept)
            .filter(common::containsKey)
            .boxed()
            .collect(Collectors.toMap(place::applyAsInt, common::get)));
  }

  private static Column moved(Column column, IntUnaryOperator place) {
    if (column instanceof Column.Tag tag) {
      return new Column.Tag(tag.name(), place.applyAsInt(tag.input()), tag.word());
    }
    if (column instanceof Column.TimePart part) {
      return new Column.TimePart(part.name(), place.applyAsInt(part.input()), part.part());
    }
    return column instanceof Column.Interval span
        ? new Column.Interval(
            span.name(), place.applyAsInt(span.from()), place.applyAsInt(span.to()))
        : column;
  }

  private static Map<Integer, FrequencyCounter<String>> count(
      ShardedTable data,
      TableSurvey survey,
      ColumnRoles roles,
      Splitter splitter,
      Settings settings) {
    int fewValues = settings.get(ColumnSettings.MAX_CATEGORIES);
    List<Input> inputs = survey.inputs();
    int[] counted =
        IntStream.range(0, inputs.size())
            .filter(index -> !roles.hashed().containsKey(inputs.get(index).cells()[0]))
            .filter(index -> !(inputs.get(index).column() instanceof Column.Time))
            .filter(
                index -> fewValues > 0 || !(inputs.get(index).column() instanceof Column.Numeric))
            .toArray();
    var counting =
        new Counting(inputs, counted, fewValues, new MissingValues(survey.rules()), splitter);
    return counted.length == 0
        ? Map.of()
        : data.slices()
            .reduce(
                counting::over,
                (first, later) -> {
                  later.forEach(
                      (index, counter) -> first.merge(index, counter, FrequencyCounter::merge));
                  return first;
                });
  }

  private static List<Column> tags(
      String name,
      int input,
      FrequencyCounter<String> counter,
      int minCount,
      ProgressListener listener) {
    List<String> words =
        counter.commonest().stream().filter(word -> counter.count(word) >= minCount).toList();
    if (words.size() > MAX_TAGS) {
      listener.warning(
          "column %s has more than %d tags, and the rarest count as unseen"
              .formatted(name, MAX_TAGS));
    }
    return words.stream()
        .limit(MAX_TAGS)
        .<Column>map(word -> new Column.Tag(name + " has " + word, input, word))
        .toList();
  }

  /**
   * The parts of each time, and the intervals between times, in an order that the file's does not
   * change.
   */
  private static List<Column> ofTimes(List<Input> inputs) {
    var derived = new ArrayList<Column>();
    var dates = new TreeMap<String, Integer>(NameMatcher.ORDER);
    for (int index = 0; index < inputs.size(); index++) {
      String name = inputs.get(index).column().name();
      for (Column.Part part : inputs.get(index).parts()) {
        derived.add(
            new Column.TimePart(
                part.name().toLowerCase(Locale.ROOT) + "(" + name + ")", index, part));
      }
      if (inputs.get(index).isDate()) {
        dates.put(name, index);
      }
    }
    List<Map.Entry<String, Integer>> compared =
        dates.entrySet().stream().limit(MOST_TIMES_COMPARED).toList();
    for (int later = 1; later < compared.size(); later++) {
      for (Map.Entry<String, Integer> from : compared.subList(0, later)) {
        Map.Entry<String, Integer> to = compared.get(later);
        derived.add(
            new Column.Interval(
                "seconds(" + from.getKey() + " to " + to.getKey() + ")",
                from.getValue(),
                to.getValue()));
      }
    }
    return derived;
  }
}
