package io.leafcast.trainer.internal.linear;

import static java.util.Objects.requireNonNull;

import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.definition.LinearLayer;
import io.leafcast.model.internal.kernel.CompiledModel;
import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.RowRanges;
import io.leafcast.trainer.internal.examples.SlotBuffer;
import io.leafcast.trainer.internal.features.FeaturePlan;
import io.leafcast.trainer.internal.features.LinearInput;
import io.leafcast.trainer.internal.solver.FeatureBlock;
import io.leafcast.trainer.internal.solver.Likelihood;
import io.leafcast.trainer.internal.solver.RowLikelihood;
import java.io.Serializable;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.Stream;

/**
 * One shard's rows as the solver sees them.
 *
 * @param offsets the part of each row's margin that is not fitted
 */
record LinearRows(
    List<Example> rows, List<FeatureBlock> blocks, double[] treeMargins, double[] offsets)
    implements Serializable {
  /** Builds a block for each of the plan's linear inputs. */
  static LinearRows of(List<Example> rows, FeaturePlan plan) {
    List<FeatureBlock> blocks = plan.linear().stream().map(input -> newBlock(input, rows)).toList();
    RowRanges.forEach(rows.size(), (from, to) -> fill(blocks, rows, plan, from, to));
    return new LinearRows(rows, blocks, new double[rows.size()], new double[rows.size()]);
  }

  private static void fill(
      List<FeatureBlock> blocks, List<Example> rows, FeaturePlan plan, int from, int to) {
    List<LinearInput> inputs = plan.linear();
    SlotBuffer buffer = plan.newBuffer();
    for (int row = from; row < to; row++) {
      double[] slots = plan.slots(rows.get(row), false, buffer);
      for (int i = 0; i < inputs.size(); i++) {
        if (inputs.get(i) instanceof LinearInput.Numeric numeric) {
          ((FeatureBlock.Dense) blocks.get(i)).values()[row] =
              (float) numeric.standardize(slots[numeric.slot()]);
        } else if (inputs.get(i) instanceof LinearInput.Codes codes) {
          double code = slots[codes.slot()];
          ((FeatureBlock.OneHot) blocks.get(i))
              .set(row, Double.isNaN(code) ? codes.cardinality() : (int) code);
        }
      }
    }
  }

  /**
   * Adds a block for each tree. The leaves are found by the same kernel that will serve the model.
   */
  LinearRows withLeaves(Forest forest, FeaturePlan plan, boolean fittedOn) {
    FeatureBlock.OneHot[] leaves =
        forest.trees().stream()
            .map(tree -> FeatureBlock.OneHot.of(tree.leafCount(), rows.size()))
            .toArray(FeatureBlock.OneHot[]::new);
    var margins = new double[rows.size()];
    var trees = new CompiledModel(plan.withAllSlots(forest, LinearLayer.of(forest)));
    RowRanges.forEach(
        rows.size(),
        (from, to) -> {
          var next = new int[] {from};
          plan.score(
              trees,
              rows.subList(from, to),
              fittedOn,
              (example, slots, scorer) -> {
                int row = next[0]++;
                int[] found = scorer.leaves();
                for (int tree = 0; tree < found.length; tree++) {
                  leaves[tree].set(row, found[tree]);
                }
                margins[row] = scorer.margin();
              });
        });
    return new LinearRows(
        rows,
        Stream.<FeatureBlock>concat(blocks.stream(), Stream.of(leaves)).toList(),
        margins,
        offsets);
  }

  LinearRows withOffsets(double treeFactor, double[] linear) {
    double[] blend = margins(linear);
    Arrays.setAll(blend, row -> treeFactor * treeMargins[row] + blend[row]);
    return new LinearRows(rows, blocks, treeMargins, blend);
  }

  Likelihood likelihood(BitSet active) {
    var targets =
        new RowLikelihood.Targets(
            row -> rows.get(row).positive(), row -> rows.get(row).weight(), row -> offsets[row]);
    return new RowLikelihood(active.stream().mapToObj(blocks::get).toList(), targets, rows.size());
  }

  /**
   * Returns each row's margin. The coefficients cover the first blocks, and the last one is the
   * bias.
   */
  private double[] margins(double[] coefficients) {
    var margins = new double[rows.size()];
    Arrays.fill(margins, coefficients[coefficients.length - 1]);
    for (int block = 0, first = 0;
        first < coefficients.length - 1;
        first += blocks.get(block++).width()) {
      blocks.get(block).addToMargins(coefficients, first, margins, 0, margins.length);
    }
    return margins;
  }

  private static FeatureBlock newBlock(LinearInput input, List<Example> rows) {
    if (input instanceof LinearInput.Sparse sparse) {
      var starts = new int[rows.size() + 1];
      for (int row = 0; row < rows.size(); row++) {
        starts[row + 1] = Math.addExact(starts[row], rows.get(row).values().length);
      }
      var block =
          new FeatureBlock.Sparse(
              sparse.width(), starts, new int[starts[rows.size()]], new float[starts[rows.size()]]);
      for (int row = 0; row < rows.size(); row++) {
        int[] columns = requireNonNull(rows.get(row).columns());
        for (int i = 0; i < columns.length; i++) {
          block.features()[starts[row] + i] = columns[i];
          block.values()[starts[row] + i] =
              (float) sparse.standardize(columns[i], rows.get(row).values()[i]);
        }
      }
      return block;
    }
    return input instanceof LinearInput.Numeric
        ? new FeatureBlock.Dense(new float[rows.size()])
        : FeatureBlock.OneHot.of(input.width(), rows.size());
  }
}
