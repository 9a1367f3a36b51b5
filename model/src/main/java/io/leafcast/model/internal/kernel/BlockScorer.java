package io.leafcast.model.internal.kernel;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.internal.features.FeatureRow;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Scores rows a block at a time, with results that are bit-identical to {@link RowScorer}'s. Until
 * {@link VectorSupport} has warmed up, or if the forest does not suit the vector path, each row is
 * scored on the scalar path when it is asked for. It is a scratch buffer.
 */
public final class BlockScorer {
  private static final int ROWS = BlockForest.ROWS;

  /** A block of wider rows would not stay in the processor's cache. */
  private static final int WIDEST = 4096;

  /** For fewer rows times trees, compiling the vector path would take longer than it saves. */
  private static final long WORTH_WARMING = 20_000_000;

  private final CompiledModel model;
  private final RowScorer scorer;
  private final int capacity;
  private final double[] sums = new double[ROWS];
  private final int[] scratch = new int[ROWS];
  private byte[] columns = {};

  /** For each tree, a byte for each row of the block. */
  private byte[] leaves = {};

  private boolean walked;

  BlockScorer(CompiledModel model) {
    this.model = model;
    scorer = model.newScorer();
    capacity =
        VectorSupport.WALK != null && model.definition().features().slotCount() <= WIDEST
            ? ROWS
            : 1;
  }

  /** The most rows in a block; 1 where there can be no vector path. */
  public int capacity() {
    return capacity;
  }

  /** Takes the first {@code count} rows of slots as the next block. */
  @SuppressWarnings("FutureReturnValueIgnored") // Nothing waits for the warming.
  public void walk(double[][] rows, int count) {
    if (capacity > 1
        && VectorSupport.noteWork((long) count * model.leafOffsets.length) > WORTH_WARMING) {
      VectorSupport.warmUp();
    }
    walked = capacity > 1 && count > ROWS / 4 && VectorSupport.isWarm() && walkVectors(rows, count);
  }

  /** Returns the score of one of the block's rows. It is valid until the next call. */
  public RowScorer scored(int row, double[] slots, int @Nullable [] present, int presentCount) {
    if (walked) {
      scorer.take(leaves, row, sums[row]);
    } else {
      scorer.walk(slots);
    }
    scorer.finish(slots, present, presentCount);
    return scorer;
  }

  public RowScorer scored(int index, FeatureRow row) {
    return scored(index, row.slots(), row.present(), row.presentCount());
  }

  /**
   * Finds the leaves and their summed weights on the vector path. Returns false if the forest does
   * not suit it.
   */
  boolean walkVectors(double[][] rows, int count) {
    BlockForest forest = model.blockForest();
    walked = forest != null;
    if (forest == null) {
      return false;
    }
    int trees = model.leafOffsets.length;
    if (leaves.length == 0) {
      columns = forest.keys.newColumns();
      leaves = new byte[trees * ROWS];
    }
    forest.keys.write(rows, count, scratch, columns);
    requireNonNull(VectorSupport.WALK).walk(forest, columns, leaves);
    Arrays.fill(sums, model.definition().linear().bias());
    int tree = 0;
    for (; tree + 4 <= trees; tree += 4) {
      addFour(tree, count);
    }
    double[] weights = model.definition().linear().leafWeights();
    for (; tree < trees; tree++) {
      for (int row = 0; row < count; row++) {
        sums[row] += weights[model.leafOffsets[tree] + (leaves[tree * ROWS + row] & 0xff)];
      }
    }
    return true;
  }

  /**
   * Adds the leaf weights of four trees. They are added in tree order, as on the scalar path, so
   * that the sums have the same bits.
   */
  private void addFour(int tree, int count) {
    double[] weights = model.definition().linear().leafWeights();
    int first = model.leafOffsets[tree];
    int second = model.leafOffsets[tree + 1];
    int third = model.leafOffsets[tree + 2];
    int fourth = model.leafOffsets[tree + 3];
    int at = tree * ROWS;
    for (int row = 0; row < count; row++) {
      sums[row] =
          sums[row]
              + weights[first + (leaves[at + row] & 0xff)]
              + weights[second + (leaves[at + ROWS + row] & 0xff)]
              + weights[third + (leaves[at + 2 * ROWS + row] & 0xff)]
              + weights[fourth + (leaves[at + 3 * ROWS + row] & 0xff)];
    }
  }
}
