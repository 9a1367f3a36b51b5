package io.leafcast.benchmarks.internal.kernels;

import biz.k11i.xgboost.Predictor;
import biz.k11i.xgboost.util.FVec;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.function.Function;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;

/** XGBoost's trees in a peer library, for a hand-made job. */
public final class PeerForest {
  private final double baseMargin;
  private final double[][] nodeValues;
  private final Function<float[], int[][]> leaves;

  private PeerForest(SourceTrees source, Function<float[], int[][]> leaves) {
    this.leaves = leaves;
    baseMargin = source.baseMargin();
    nodeValues =
        source.trees().stream()
            .map(tree -> tree.stream().mapToDouble(SourceTrees.Node::number).toArray())
            .toArray(double[][]::new);
  }

  /** xgboost-predictor, which takes one row at a time. */
  public static PeerForest inJava(Path model, int width) throws IOException {
    SourceTrees source = SourceTrees.read(model);
    Predictor predictor = PredictorContender.load(source, width);
    return new PeerForest(
        source,
        cells -> {
          var all = new int[cells.length / width][];
          for (int row = 0; row < all.length; row++) {
            float[] own = Arrays.copyOfRange(cells, row * width, (row + 1) * width);
            all[row] = predictor.predictLeaf(FVec.Transformer.fromArray(own, false));
          }
          return all;
        });
  }

  /** XGBoost4J, with one matrix and one prediction for all the rows. */
  public static PeerForest inBatches(Path model, int width) throws IOException, XGBoostError {
    Booster booster = XGBoost.loadModel(model.toString());
    booster.setParam("nthread", 1);
    return new PeerForest(SourceTrees.read(model), cells -> predictLeaf(booster, cells, width));
  }

  /** Returns each row's node in each tree. The cells are in row-major order. */
  public int[][] leaves(float[] cells) {
    return leaves.apply(cells);
  }

  public double probability(int[] nodes) {
    double margin = baseMargin;
    for (int tree = 0; tree < nodes.length; tree++) {
      margin += nodeValues[tree][nodes[tree]];
    }
    return 1 / (1 + Math.exp(-margin));
  }

  private static int[][] predictLeaf(Booster booster, float[] cells, int width) {
    try {
      var matrix = new DMatrix(cells, cells.length / width, width, Float.NaN);
      float[][] nodes = booster.predictLeaf(matrix, 0);
      matrix.dispose();
      var all = new int[nodes.length][nodes[0].length];
      for (int row = 0; row < all.length; row++) {
        for (int tree = 0; tree < all[row].length; tree++) {
          all[row][tree] = (int) nodes[row][tree];
        }
      }
      return all;
    } catch (XGBoostError failure) {
      throw new IllegalStateException(failure);
    }
  }
}
