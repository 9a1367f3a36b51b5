package io.leafcast.data.internal.binding;

import io.leafcast.data.internal.table.Table;
import io.leafcast.data.internal.table.TableRow;
import io.leafcast.data.internal.table.WithoutFooter;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.CompiledModel;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** What the threads that score one table share. */
public final class ScoredTable {
  final CompiledModel model;
  final Supplier<FeatureRow> buffers;
  final RowBinding binding;

  private final Table table;
  private final List<ColumnHealth> healthByThread = new CopyOnWriteArrayList<>();

  public ScoredTable(Table table, CompiledModel model, Supplier<FeatureRow> buffers) {
    this.model = model;
    this.buffers = buffers;
    binding = new RowBinding(table, buffers.get());
    this.table = table;
  }

  /** Returns a scorer of rows for one thread. */
  public <T> ScoredRows<T> newRows(BiFunction<TableRow, FeatureRow, T> keep) {
    var health = new ColumnHealth(model.definition(), binding);
    healthByThread.add(health);
    return new ScoredRows<>(this, health, keep);
  }

  /** What deserves a second look in the rows, once all are scored. */
  public List<String> warnings() {
    var health = new ColumnHealth(model.definition(), binding);
    healthByThread.forEach(health::merge);
    return Stream.of(
            binding.conventionWarnings().stream(),
            health.warnings(table.name()).stream(),
            WithoutFooter.leftOut(table).stream())
        .flatMap(warnings -> warnings)
        .toList();
  }
}
