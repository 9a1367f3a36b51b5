package io.leafcast.history.internal.files;

import io.leafcast.data.internal.file.RemoteFiles;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.batch.KeyedRow;
import io.leafcast.history.internal.batch.RowHistories;
import io.leafcast.history.internal.batch.SortedHistory;
import io.leafcast.model.Model;
import io.leafcast.model.internal.history.HistoryDefinition;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** Computes the history of tables in this JVM. It holds every row's keys and features in memory. */
public class LocalHistory extends FileHistory {
  private static final int KEYS_IN_A_RUN = 64;

  private record Key(int key, String value) {}

  private final Map<Key, List<KeyedRow>> rows = new HashMap<>();

  /** Returns the table with the model's history features, or as it is if the model has none. */
  public static Table toScore(
      Model model, Table table, Settings settings, Consumer<String> warnings) {
    return new LocalHistory().addFor(model, ShardedTable.of(table), settings, warnings).schema();
  }

  @Override
  protected ShardedTable open(String place, Settings settings, List<String> expected) {
    List<Path> paths = RemoteFiles.paths(List.of(place), "pass --engine with one of Spark's");
    return ShardedTable.of(Tables.open(paths, settings, expected));
  }

  @Override
  protected HistorySurvey take(ShardedTable table, Reading reading) {
    return table
        .slices()
        .reduce(
            slice -> reading.survey(slice, keyed -> keyed.forEach(this::keep)),
            HistorySurvey::merge);
  }

  @Override
  protected List<ShardedTable> join(HistoryDefinition history, List<ShardedTable> tables) {
    List<List<KeyedRow>> keys = List.copyOf(rows.values());
    rows.clear();
    List<RowHistories> found = tables.stream().map(table -> new RowHistories(history, 0)).toList();
    IntStream.rangeClosed(0, keys.size() / KEYS_IN_A_RUN)
        .parallel()
        .forEach(
            number -> {
              var run = new ArrayList<KeyedRow>();
              for (List<KeyedRow> ofKey :
                  keys.subList(
                      number * KEYS_IN_A_RUN,
                      Math.min(keys.size(), (number + 1) * KEYS_IN_A_RUN))) {
                Collections.sort(ofKey);
                run.addAll(ofKey);
              }
              var parts = new ArrayList<SortedHistory.Part>();
              new SortedHistory(history, run.iterator()).forEachRemaining(parts::add);
              synchronized (found) {
                parts.forEach(part -> found.get(part.table() - 1).add(part));
              }
            });

    var joined = new ArrayList<ShardedTable>();
    for (ShardedTable table : tables) {

      joined.add(
          ShardedTable.of(new HistoryTable(table.whole(), history, found.get(joined.size()))));
    }
    return joined;
  }

  private void keep(KeyedRow row) {
    rows.computeIfAbsent(new Key(row.key(), row.value()), first -> new ArrayList<>(1)).add(row);
  }
}
