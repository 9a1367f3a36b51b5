package io.leafcast.trainer.internal.solver;

import io.leafcast.model.internal.math.Logistic;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The likelihood of rows in memory. It keeps scratch space, so only one thread may call it at a
 * time.
 *
 * <p>Large problems run in parallel: margins are divided among threads by rows, and sums by blocks.
 * Every sum then has one fixed order, so the result does not depend on the number of threads.
 */
public final class RowLikelihood implements Likelihood {
  /** The margins of this many rows stay in the processor's cache while all blocks pass. */
  private static final int CHUNK = 4096;

  private static final long CELLS_FOR_THREADS = 100_000;

  /** Each row's label, its weight, and the part of its margin that is not fitted. */
  public record Targets(
      IntPredicate positive, IntToDoubleFunction weight, IntToDoubleFunction offset) {}

  private final List<FeatureBlock> blocks;
  private final int[] firsts;
  private final Targets targets;
  private final int rows;
  private final double[] scratch;

  /** The coefficients are those of the blocks in order, and then the bias. */
  public RowLikelihood(List<FeatureBlock> blocks, Targets targets, int rows) {
    this.blocks = blocks;
    this.targets = targets;
    this.rows = rows;
    scratch = new double[rows];
    firsts = new int[blocks.size() + 1];
    for (int block = 0; block < blocks.size(); block++) {
      firsts[block + 1] = firsts[block] + blocks.get(block).width();
    }
  }

  @Override
  public Sums at(double[] coefficients, boolean second) {
    var losses = new double[(rows + CHUNK - 1) / CHUNK];
    indices(losses.length)
        .forEach(chunk -> losses[chunk] = sweep(coefficients, second, chunk * CHUNK));
    return new Sums(Arrays.stream(losses).sum(), sum(false), second ? sum(true) : new double[0]);
  }

  /** Returns a chunk's loss, and leaves each row's derivative in the scratch space. */
  private double sweep(double[] coefficients, boolean second, int start) {
    int end = Math.min(start + CHUNK, rows);
    Arrays.fill(scratch, start, end, coefficients[coefficients.length - 1]);
    for (int block = 0; block < blocks.size(); block++) {
      blocks.get(block).addToMargins(coefficients, firsts[block], scratch, start, end);
    }
    double loss = 0;
    for (int row = start; row < end; row++) {
      double margin = scratch[row] + targets.offset().applyAsDouble(row);
      double weight = targets.weight().applyAsDouble(row);
      boolean positive = targets.positive().test(row);
      // One exponential serves both the probability and the loss.
      double small = StrictMath.exp(-Math.abs(margin));
      double p = (margin < 0 ? small : 1) / (1 + small);
      loss += weight * (Math.max(positive ? -margin : margin, 0) + Logistic.log1p(small));
      scratch[row] = weight * (second ? p * (1 - p) : p - (positive ? 1 : 0));
    }
    return loss;
  }

  private double[] sum(boolean squared) {
    var sums = new double[firsts[blocks.size()] + 1];
    indices(blocks.size())
        .forEach(
            block -> {
              if (squared) {
                blocks.get(block).addToSquares(scratch, sums, firsts[block], 0, rows);
              } else {
                blocks.get(block).addToSums(scratch, sums, firsts[block], 0, rows);
              }
            });
    double total = 0;
    for (int row = 0; row < rows; row++) {
      total += scratch[row];
    }
    sums[sums.length - 1] = total;
    return sums;
  }

  private IntStream indices(int count) {
    IntStream indices = IntStream.range(0, count);
    return (long) rows * blocks.size() >= CELLS_FOR_THREADS ? indices.parallel() : indices;
  }
}
