package io.leafcast.trainer.internal.shards;

import io.leafcast.model.internal.history.HistoryDefinition;
import java.util.List;

/** Computes history features where the shards are. */
public interface HistoryJoin {
  /**
   * Returns the tables with a column for each feature. A row sees the rows of them all, and those
   * of {@code --past}.
   */
  List<ShardedTable> add(HistoryDefinition history, List<ShardedTable> tables);
}
