package io.leafcast.trainer.internal.inference;

import static java.util.Objects.requireNonNull;

import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.shards.Shards;
import io.leafcast.data.internal.table.ColumnNames;
import io.leafcast.data.internal.table.Cursor;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.internal.history.HistoryDefinition;
import io.leafcast.model.internal.values.KeyRule;
import io.leafcast.model.internal.values.KeyRuleInference;
import io.leafcast.model.internal.values.MissingValues;
import io.leafcast.model.internal.values.ValueRules;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Finds the {@link KeyRule}s of the columns that have no vocabulary, from their first distinct
 * values. It reads no label, so every row may take part.
 */
public final class KeySurvey {

  private static final int VALUES_KEPT = 100_000;

  private KeySurvey() {}

  /** Returns the history with a rule for each column that it reads as text. */
  public static HistoryDefinition withRules(HistoryDefinition history, ShardedTable data) {
    var names = new ColumnNames(data.schema());
    List<String> texts =
        history.inputs().stream()
            .skip(1)
            .filter(name -> !history.numbers().containsKey(name))
            .filter(name -> names.find(name) != ColumnNames.ABSENT)
            .toList();
    Map<Integer, KeyRule> rules =
        rules(data, texts.stream().map(names::find).toList(), history.rules());
    var byName = new HashMap<String, KeyRule>();
    texts.forEach(name -> byName.put(name, requireNonNull(rules.get(names.find(name)))));
    return history.withKeyRules(byName);
  }

  /** Returns the rules by column. */
  public static Map<Integer, KeyRule> rules(
      ShardedTable data, Collection<Integer> columns, ValueRules rules) {
    if (columns.isEmpty()) {
      return Map.of();
    }
    List<Integer> wanted = List.copyOf(columns);
    List<Set<String>> values =
        data.slices()
            .reduce(
                slice -> firstValues(slice.table(), wanted),
                (first, later) ->
                    Shards.inPairs(
                        first, later, (kept, more) -> more.forEach(cell -> add(kept, cell))));
    var found = new HashMap<Integer, KeyRule>();
    for (int i = 0; i < wanted.size(); i++) {
      found.put(wanted.get(i), KeyRuleInference.of(values.get(i), new MissingValues(rules)));
    }
    return found;
  }

  private static List<Set<String>> firstValues(Table table, List<Integer> columns) {
    List<Set<String>> values =
        Stream.<Set<String>>generate(LinkedHashSet::new).limit(columns.size()).toList();
    try (Cursor rows = table.rows()) {
      while (values.stream().anyMatch(kept -> kept.size() < VALUES_KEPT) && rows.next()) {
        for (int i = 0; i < columns.size(); i++) {
          add(values.get(i), rows.row().written(columns.get(i)));
        }
      }
    }
    return values;
  }

  private static void add(Set<String> kept, String cell) {
    if (kept.size() < VALUES_KEPT && cell.length() <= HistoryDefinition.LONGEST_TEXT) {
      kept.add(cell);
    }
  }
}
