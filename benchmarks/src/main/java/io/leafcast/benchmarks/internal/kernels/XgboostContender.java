package io.leafcast.benchmarks.internal.kernels;

import io.leafcast.benchmarks.internal.harness.BenchmarkRows;
import java.io.IOException;
import java.nio.file.Path;
import java.util.stream.Stream;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;

/**
 * Scores with XGBoost4J: either leaf indices from a prepared DMatrix, or probabilities by in-place
 * prediction on an array.
 */
final class XgboostContender implements Contender {
  private final Path model;
  private final BenchmarkRows rows;
  private final boolean leaves;
  private final Booster booster;
  private final DMatrix matrix;
  private final float[] cells;

  XgboostContender(Path model, BenchmarkRows rows, boolean leaves) throws XGBoostError {
    this.model = model;
    this.rows = rows;
    this.leaves = leaves;
    booster = XGBoost.loadModel(model.toString());
    booster.setParam("nthread", 1);
    matrix = rows.matrix();
    cells = rows.flat();
  }

  @Override
  public float[][] run() throws XGBoostError {
    return leaves
        ? booster.predictLeaf(matrix, 0)
        : booster.inplace_predict(cells, rows.count(), rows.width(), Float.NaN);
  }

  @Override
  public double[] probabilities() throws XGBoostError, IOException {
    SourceTrees source = SourceTrees.read(model);
    return Stream.of(run())
        .mapToDouble(row -> leaves ? source.probability(tree -> (int) row[tree]) : row[0])
        .toArray();
  }
}
