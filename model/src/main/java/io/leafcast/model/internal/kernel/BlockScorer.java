package io.leafcast.model.internal.kernel;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.features.FeatureRow;
import org.jspecify.annotations.Nullable;

/**
 * Scores rows a block at a time, with results that are bit-identical to {@link RowScorer}'s. If the
 * block has few rows, or the forest does not suit {@link BlockForest}, each row is scored by itself
 * when it is asked for. It is a scratch buffer.
 */
public final class BlockScorer {
  /** A block of wider rows would not stay in the processor's cache. */
  private static final int WIDEST = 4096;

  private final CompiledModel model;
  private final RowScorer scorer;
  private final int capacity;
  private final double[] sums = new double[BlockForest.ROWS];
  private final double[] treeMargins = new double[BlockForest.ROWS];
  private int count;
  private boolean hasTreeMargins;
  private BlockForest.@Nullable Walker walker;

  /** The walker's leaves, if it has walked this block. */
  private long @Nullable [][] leaves;

  BlockScorer(CompiledModel model) {
    this.model = model;
    scorer = new RowScorer(model, this::treeMargin);
    capacity = model.definition().features().slotCount() <= WIDEST ? BlockForest.ROWS : 1;
  }

  /** The most rows in a block. */
  public int capacity() {
    return capacity;
  }

  /** Takes the first {@code count} rows of slots as the next block. */
  public void walk(double[][] rows, int count) {
    leaves = null;
    BlockForest forest = count > 1 ? model.blockForest() : null;
    if (forest != null && count >= forest.fewestRows()) {
      walkTogether(forest, rows, count);
    }
  }

  /** Returns the score of one of the block's rows. It is valid until the next call. */
  public RowScorer scored(int row, double[] slots, int @Nullable [] present, int presentCount) {
    if (leaves == null) {
      scorer.walk(slots);
    } else {
      scorer.take(leaves[row / Long.BYTES], row, sums[row]);
    }
    scorer.finish(slots, present, presentCount);
    return scorer;
  }

  public RowScorer scored(int index, FeatureRow row) {
    return scored(index, row.slots(), row.present(), row.presentCount());
  }

  /** Finds all rows' leaves, and sums their weights. */
  void walkTogether(BlockForest forest, double[][] rows, int count) {
    if (walker == null) {
      walker = forest.newWalker();
    }
    walker.walk(rows, count);
    leaves = walker.leaves;
    this.count = count;
    hasTreeMargins = false;
    LinearLayer linear = model.definition().linear();
    sum(linear.bias(), linear.leafWeights(), sums);
  }

  /** The trees' own margins are summed when the first is asked for. */
  private double treeMargin(int row) {
    if (!hasTreeMargins) {
      sum(model.definition().forest().baseMargin(), model.leafValues, treeMargins);
      hasTreeMargins = true;
    }
    return treeMargins[row];
  }

  private void sum(double start, double[] weights, double[] into) {
    for (int row = 0; row < count; row += Long.BYTES) {
      sumEight(requireNonNull(leaves)[row / Long.BYTES], start, weights, into, row);
    }
  }

  /**
   * Sums the leaf weights of eight rows side by side. Each sum runs in tree order, as a single
   * row's does, so that it has the same bits.
   */
  private void sumEight(
      long[] leavesByTree, double start, double[] weights, double[] into, int firstRow) {
    int[] offsets = model.leafOffsets;
    double sum0 = start;
    double sum1 = sum0;
    double sum2 = sum0;
    double sum3 = sum0;
    double sum4 = sum0;
    double sum5 = sum0;
    double sum6 = sum0;
    double sum7 = sum0;
    for (int tree = 0; tree < offsets.length; tree++) {
      int offset = offsets[tree];
      int low = (int) leavesByTree[tree];
      int high = (int) (leavesByTree[tree] >>> Integer.SIZE);
      sum0 += weights[offset + (low & 0xff)];
      sum1 += weights[offset + (low >>> 8 & 0xff)];
      sum2 += weights[offset + (low >>> 16 & 0xff)];
      sum3 += weights[offset + (low >>> 24)];
      sum4 += weights[offset + (high & 0xff)];
      sum5 += weights[offset + (high >>> 8 & 0xff)];
      sum6 += weights[offset + (high >>> 16 & 0xff)];
      sum7 += weights[offset + (high >>> 24)];
    }
    into[firstRow] = sum0;
    into[firstRow + 1] = sum1;
    into[firstRow + 2] = sum2;
    into[firstRow + 3] = sum3;
    into[firstRow + 4] = sum4;
    into[firstRow + 5] = sum5;
    into[firstRow + 6] = sum6;
    into[firstRow + 7] = sum7;
  }
}
