package io.leafcast.trainer.internal.trees;

import io.leafcast.LeafcastException;
import io.leafcast.model.internal.Cells;
import io.leafcast.model.internal.Forest;
import io.leafcast.model.internal.Slots;
import io.leafcast.trainer.internal.features.Examples;
import io.leafcast.trainer.internal.features.FeaturePlan;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;
import ml.dmlc.xgboost4j.java.util.BigDenseMatrix;

/** Fits trees with XGBoost. Native memory lives only as long as a call. */
public final class Boosting {
  /** Boosting stops after this many trees without a better validation loss. */
  private static final int PATIENCE = 20;

  /** Below this many cells, threads lose more by waiting for each other than they gain. */
  private static final long CELLS_FOR_THREADS = 4_000_000;

  /** XGBoost refuses infinity, and doubles the largest value to place its last bin. */
  private static final double LARGEST = 1e37;

  private record Matrix(DMatrix data) implements AutoCloseable {
    @Override
    public void close() {
      data.dispose();
    }
  }

  private final Examples rows;
  private final FeaturePlan plan;
  private final TreeSettings settings;

  public Boosting(Examples rows, FeaturePlan plan, TreeSettings settings) {
    this.rows = rows;
    this.plan = plan;
    this.settings = settings;
  }

  /** Fits on the first rows, and keeps as many trees as do best on the rest. */
  public Forest fitStoppingEarly(int fitRows, Runnable progress) {
    return XgboostJson.forest(boost(fitRows, settings.rounds(), progress), plan.treeSlots());
  }

  /** Fits just so many trees on all rows. */
  public Forest fit(int trees, Runnable progress) {
    return XgboostJson.forest(boost(rows.size(), trees, progress), plan.treeSlots());
  }

  /** XGBoost's own model, as JSON. Any rows past {@code fitRows} decide when to stop. */
  byte[] boost(int fitRows, int rounds, Runnable progress) {
    NativeLibrary.load();
    try (Matrix fit = matrix(0, fitRows);
        Matrix validation = fitRows < rows.size() ? matrix(fitRows, rows.size()) : null) {
      Booster booster = XGBoost.train(fit.data(), parameters(), 0, Map.of(), null, null);
      try {
        int best = 0;
        double bestLoss = Double.POSITIVE_INFINITY;
        for (int round = 0; round < rounds && round - best <= PATIENCE; round++) {
          progress.run();
          booster.update(fit.data(), round);
          double loss = validation == null ? -round : loss(booster, validation, round);
          if (loss < bestLoss) {
            best = round;
            bestLoss = loss;
          }
        }
        booster.setAttr("best_iteration", Integer.toString(best));
        return booster.toByteArray("json");
      } finally {
        booster.dispose();
      }
    } catch (XGBoostError failure) {
      String reason = String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
      throw new LeafcastException("XGBoost failed: " + reason, failure);
    }
  }

  private static double loss(Booster booster, Matrix rows, int round) throws XGBoostError {
    String report = booster.evalSet(new DMatrix[] {rows.data()}, new String[] {"rows"}, round);
    return Cells.number(report.substring(report.lastIndexOf(':') + 1));
  }

  private Map<String, Object> parameters() {
    boolean large = (long) rows.size() * plan.treeSlots().length >= CELLS_FOR_THREADS;
    var parameters = new HashMap<String, Object>();
    parameters.put("objective", "binary:logistic");
    parameters.put("eval_metric", "logloss");
    parameters.put("tree_method", "hist");
    parameters.put("max_depth", settings.depth());
    parameters.put("eta", settings.stepSize());
    parameters.put("seed", settings.seed());
    parameters.put("verbosity", 0);
    parameters.put("nthread", large ? Runtime.getRuntime().availableProcessors() : 1);
    return parameters;
  }

  private Matrix matrix(int from, int to) throws XGBoostError {
    int[] inputs = plan.treeSlots();
    var slots = new double[plan.features().slotCount()];
    var labels = new float[to - from];
    var cells = new BigDenseMatrix(to - from, inputs.length);
    DMatrix data;
    try {
      for (int row = from; row < to; row++) {
        rows.slots(row, plan.features(), slots);
        labels[row - from] = rows.isPositive(row) ? 1 : 0;
        for (int input = 0; input < inputs.length; input++) {
          double value = Math.max(-LARGEST, Math.min(LARGEST, slots[inputs[input]]));
          cells.set(row - from, input, (float) value);
        }
      }
      data = new DMatrix(cells, Float.NaN);
    } finally {
      cells.dispose();
    }
    Slots kinds = plan.features().slots();
    data.setLabel(labels);
    data.setFeatureTypes(
        Arrays.stream(inputs)
            .mapToObj(slot -> kinds.cardinality(slot) > 1 ? "c" : "q")
            .toArray(String[]::new));
    return new Matrix(data);
  }
}
