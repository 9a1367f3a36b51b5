package io.leafcast.trainer.internal.trees;

import io.leafcast.trainer.internal.examples.Example;
import io.leafcast.trainer.internal.examples.Examples;
import io.leafcast.trainer.internal.examples.RowRanges;
import io.leafcast.trainer.internal.features.FeaturePlan;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoostError;
import ml.dmlc.xgboost4j.java.util.BigDenseMatrix;

/** Examples in XGBoost's native memory. */
final class NativeMatrix implements AutoCloseable {
  final DMatrix data;

  NativeMatrix(Examples examples, FeaturePlan plan, boolean fittedOn, boolean ranked)
      throws XGBoostError {
    List<Example> rows = examples.collect();
    if (ranked) {
      rows = rows.stream().sorted(Comparator.comparingLong(Example::group)).toList();
    }
    int width = plan.treeSlots().length;
    Supplier<TreeInputs> inputs = () -> new TreeInputs(plan, fittedOn);
    data = plan.sparse() ? sparse(rows, inputs.get(), width) : dense(rows, inputs, width);
    var labels = new float[rows.size()];
    var weights = new float[rows.size()];
    for (int row = 0; row < labels.length; row++) {
      labels[row] = rows.get(row).label();
      weights[row] = (float) rows.get(row).weight();
    }
    data.setLabel(labels);
    data.setFeatureTypes(TreeInputs.types(plan));
    if (ranked) {
      data.setGroup(
          rows.stream()
              .collect(Collectors.groupingBy(Example::group, TreeMap::new, Collectors.counting()))
              .values()
              .stream()
              .mapToInt(Long::intValue)
              .toArray());
    } else {
      data.setWeight(weights);
    }
  }

  @Override
  public void close() {
    data.dispose();
  }

  private static DMatrix dense(List<Example> rows, Supplier<TreeInputs> inputs, int width)
      throws XGBoostError {
    var cells = new BigDenseMatrix(rows.size(), width);
    try {
      RowRanges.forEach(
          rows.size(),
          (from, to) -> {
            TreeInputs own = inputs.get();
            for (int row = from; row < to; row++) {
              float[] values = own.of(rows.get(row));
              for (int input = 0; input < width; input++) {
                cells.set(row, input, values[input]);
              }
            }
          });
      return new DMatrix(cells, Float.NaN);
    } finally {
      cells.dispose();
    }
  }

  private static DMatrix sparse(List<Example> rows, TreeInputs inputs, int width)
      throws XGBoostError {
    var starts = new long[rows.size() + 1];
    var features = new int[width];
    var cells = new float[width];
    int count = 0;
    for (int row = 0; row < rows.size(); row++) {
      if (count + width > cells.length) {
        features = Arrays.copyOf(features, Math.addExact(count + width, count / 2));
        cells = Arrays.copyOf(cells, features.length);
      }
      float[] values = inputs.of(rows.get(row));
      for (int input = 0; input < width; input++) {
        features[count] = input;
        cells[count] = values[input];
        count += Float.isNaN(values[input]) ? 0 : 1;
      }
      starts[row + 1] = count;
    }
    return new DMatrix(
        starts,
        Arrays.copyOf(features, count),
        Arrays.copyOf(cells, count),
        DMatrix.SparseType.CSR,
        width,
        Float.NaN,
        1);
  }
}
