package io.leafcast.benchmarks.internal.kernels;

import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import io.leafcast.model.internal.definition.Features;
import io.leafcast.model.internal.kernel.BlockScorer;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.model.internal.kernel.RowScorer;
import org.jspecify.annotations.Nullable;

/** Scores with Leafcast's kernel, which gives each row's probability and leaf numbers. */
final class LeafcastContender implements Contender {
  private final RowScorer one;
  private final @Nullable BlockScorer many;
  private final double[][] slots;
  private final double[][] block;
  private final double[] probabilities;
  private final Features features;
  private long leaves;

  LeafcastContender(CompiledModel model, BenchmarkRows rows, boolean inBlocks) {
    features = model.definition().features();
    one = model.newScorer();
    many = inBlocks ? model.newBlockScorer() : null;
    block = new double[many == null ? 0 : many.capacity()][];
    slots = new double[rows.count()][features.slotCount()];
    probabilities = new double[rows.count()];
    for (int row = 0; row < slots.length; row++) {
      for (int column = 0; column < rows.width(); column++) {
        slots[row][column] = rows.cells()[row][column];
      }
    }
  }

  @Override
  public Object run() {
    for (int row = 0; row < slots.length; row += Math.max(1, block.length)) {
      if (many == null) {
        features.derive(slots[row]);
        one.score(slots[row]);
        keep(row, one);
      } else {
        scoreBlock(many, row, Math.min(block.length, slots.length - row));
      }
    }
    return leaves == -1 ? slots : probabilities;
  }

  @Override
  public double[] probabilities() {
    run();
    return probabilities;
  }

  private void scoreBlock(BlockScorer scorer, int first, int count) {
    for (int row = 0; row < count; row++) {
      block[row] = slots[first + row];
      features.derive(block[row]);
    }
    scorer.walk(block, count);
    for (int row = 0; row < count; row++) {
      keep(first + row, scorer.scored(row, block[row], null, 0));
    }
  }

  private void keep(int row, RowScorer scored) {
    probabilities[row] = scored.probability();
    leaves += scored.leaves()[row & 7];
  }
}
