package io.leafcast.trainer.internal.dataset;

import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.shards.ShardedTable;
import io.leafcast.data.internal.table.Table;
import io.leafcast.history.internal.files.FileHistory;
import io.leafcast.history.internal.files.LocalHistory;
import io.leafcast.model.internal.history.HistoryDefinition;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one training run, as they were given.
 *
 * @param test null where the test rows are to be held out
 */
public record TrainingInput(ShardedTable data, @Nullable ShardedTable test, FileHistory history) {

  /** Rows in this JVM. */
  public static TrainingInput local(Table data, @Nullable Table test) {
    return new TrainingInput(
        ShardedTable.of(data), test == null ? null : ShardedTable.of(test), new LocalHistory());
  }

  List<ShardedTable> tables() {
    return test == null ? List.of(data) : List.of(data, test);
  }

  TrainingInput with(HistoryDefinition definition, Settings settings, Consumer<String> warnings) {
    List<ShardedTable> joined = history.add(definition, tables(), settings, warnings);
    return new TrainingInput(joined.get(0), test == null ? null : joined.get(1), history);
  }
}
