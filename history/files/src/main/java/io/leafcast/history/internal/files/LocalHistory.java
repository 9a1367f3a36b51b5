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
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;

/** Computes the history of tables in this JVM. It holds every row's keys and features in memory. */
public class LocalHistory extends FileHistory {
  private static final int ROWS_IN_A_RUN = 4096;

  private final List<KeyedRow> rows = new ArrayList<>();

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
        .reduce(slice -> reading.survey(slice, rows::addAll), HistorySurvey::merge);
  }

  @Override
  protected List<ShardedTable> join(HistoryDefinition history, List<ShardedTable> tables) {
    KeyedRow[] sorted = rows.toArray(KeyedRow[]::new);
    rows.clear();
    Arrays.parallelSort(sorted);
    List<RowHistories> found = tables.stream().map(table -> new RowHistories(history, 0)).toList();
    ofWholeKeys(Arrays.asList(sorted)).parallelStream()
        .forEach(
            run -> {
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

  /** Cuts sorted rows into runs that share no key, and so can be computed at once. */
  private static List<List<KeyedRow>> ofWholeKeys(List<KeyedRow> sorted) {
    var runs = new ArrayList<List<KeyedRow>>();
    for (int from = 0, to = 1; to <= sorted.size(); to++) {
      if (to == sorted.size()
          || (to - from >= ROWS_IN_A_RUN && !sorted.get(to).hasKeyOf(sorted.get(to - 1)))) {
        runs.add(sorted.subList(from, to));
        from = to;
      }
    }
    return runs;
  }
}
