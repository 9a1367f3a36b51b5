package io.leafcast.model;

import io.leafcast.LeafcastException;
import io.leafcast.WrongCallException;
import io.leafcast.model.internal.features.FeatureRow;
import io.leafcast.model.internal.kernel.BlockScorer;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/**
 * Rows that are scored together, to the same bits as one at a time. The trees are walked for 64
 * rows at once, which is quicker from about 20 rows.
 *
 * <pre>{@code
 * block.clear();
 * for (Click click : clicks) {
 *   block.addRow().set(0, click.device()).set(1, click.age());
 * }
 * block.score();
 * double first = block.probability(0);
 * }</pre>
 *
 * <p>A block keeps its buffers when it is cleared, so it allocates only when it grows. A row takes
 * about 14 bytes for each of the model's columns and 4 for each tree, and 64 to 256 rows suit the
 * processor's cache. Each thread needs its own block.
 *
 * @see ColumnBinding#newBlock
 */
public final class RowBlock {
  private final CompiledModel model;
  private final ColumnBinding binding;
  private final BlockScorer scorer;
  private final double[][] slots;
  private final List<ScoredRow> rows = new ArrayList<>();
  private int size;

  /** A row and its results. */
  private static final class ScoredRow {
    final RowValues values;
    final int[] leaves;
    double probability;
    double margin;
    boolean isScored;

    ScoredRow(RowValues values, int trees) {
      this.values = values;
      leaves = new int[trees];
    }
  }

  RowBlock(CompiledModel model, ColumnBinding binding) {
    this.model = model;
    this.binding = binding;
    scorer = model.newBlockScorer();
    slots = new double[scorer.capacity()][];
  }

  /** Adds an empty row, and returns it to fill in. */
  public RowValues addRow() {
    if (size == rows.size()) {
      rows.add(new ScoredRow(binding.newRow(), model.definition().forest().trees().size()));
    }
    return rows.get(size++).values.clear();
  }

  /** Takes back the row that was added last, as when one of its values was refused. */
  public void removeLastRow() {
    if (size == 0) {
      throw new WrongCallException("the block has no row to remove");
    }
    size--;
  }

  /** Removes all rows. */
  public void clear() {
    size = 0;
  }

  /** Returns the count of rows. */
  public int size() {
    return size;
  }

  /**
   * Scores every row.
   *
   * @throws LeafcastException if a row has none of the model's columns, or a value that was refused
   */
  public void score() {
    for (int first = 0; first < size; first += slots.length) {
      int count = Math.min(slots.length, size - first);
      for (int i = 0; i < count; i++) {
        slots[i] = finish(first + i).slots();
      }
      scorer.walk(slots, count);
      for (int i = 0; i < count; i++) {
        ScoredRow each = rows.get(first + i);
        RowScorer scored = scorer.scored(i, each.values.features());
        each.probability = scored.probability();
        each.margin = scored.margin();
        System.arraycopy(scored.leaves(), 0, each.leaves, 0, each.leaves.length);
        each.isScored = true;
      }
    }
  }

  /** Returns a row's probability. Rows count from 0, in the order in which they were added. */
  public double probability(int row) {
    return scored(row).probability;
  }

  /** Returns a row's log-odds. */
  public double margin(int row) {
    return scored(row).margin;
  }

  /** Returns whether a row's probability is above the model's threshold. */
  public boolean isPositive(int row) {
    return probability(row) > model.definition().threshold();
  }

  /** Returns the number of a row's leaf in one tree, counted in preorder from 0. */
  public int leaf(int row, int tree) {
    return scored(row).leaves[tree];
  }

  /**
   * Returns all of a row's results, with the columns that moved its score most.
   *
   * @param reasons the most columns to name, which may be 0
   */
  public Explanation explain(int row, int reasons) {
    FeatureRow features = scored(row).values.features();
    RowScorer again = model.newScorer();
    again.score(features);
    return new Explanation(model, features, again, reasons);
  }

  private FeatureRow finish(int row) {
    ScoredRow each = rows.get(row);
    each.isScored = false;
    try {
      return each.values.finish();
    } catch (LeafcastException unusable) {
      throw new LeafcastException(
          "row " + row + " of the block: " + unusable.getMessage(), unusable);
    }
  }

  private ScoredRow scored(int row) {
    ScoredRow each = rows.get(Objects.checkIndex(row, size));
    if (!each.isScored || !each.values.isFinished()) {
      throw new WrongCallException("row " + row + " is new or has changed; call score first");
    }
    return each;
  }
}
