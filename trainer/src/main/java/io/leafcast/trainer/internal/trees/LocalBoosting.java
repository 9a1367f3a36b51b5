package io.leafcast.trainer.internal.trees;

import io.leafcast.LeafcastException;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.importer.internal.xgboost.XgboostJson;
import io.leafcast.model.internal.definition.Forest;
import io.leafcast.model.internal.values.Cells;
import java.util.Map;
import ml.dmlc.xgboost4j.java.Booster;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;

/** Fits trees with XGBoost in this JVM. Native memory lives only as long as a call. */
public record LocalBoosting(Settings settings) implements TreeFitter {
  /** Below this many cells, threads lose more by waiting for each other than they gain. */
  private static final long CELLS_FOR_THREADS = 4_000_000;

  private static final int FEATURES_THAT_COUNT = 128;

  /** A second fit of this size takes about 300 MiB outside the heap. */
  private static final long MOST_CELLS_FOR_TWO = 20_000_000;

  public LocalBoosting {
    XgboostParameters.check(settings);
    String device = XgboostParameters.device(settings);
    if (device.equals("cpu")) {
      NativeLibrary.startLoading();
    } else {
      NativeLibrary.load(device);
    }
  }

  @Override
  public boolean isQuick() {
    return true;
  }

  /** Fits are unequal and partly serial, so more run than would just fill the cores. */
  @Override
  public int fitsAtOnce(long rows, int features) {
    if (XgboostParameters.passedOn(settings).containsKey("nthread")
        || XgboostParameters.isGiven(settings, TreeSettings.DEVICE)
        || rows * features > MOST_CELLS_FOR_TWO) {
      return 1;
    }
    return gainsFromThreads(rows, features) ? 2 : 2 * Runtime.getRuntime().availableProcessors();
  }

  @Override
  public Forest fit(Task task) {
    return SmallLeaves.prune(
        XgboostJson.forest(boost(task), task.plan().treeSlots(), TreeInputs.LARGEST),
        task.rows(),
        task.plan(),
        settings);
  }

  @Override
  public boolean givesLogOdds() {
    return XgboostParameters.isLogistic(settings);
  }

  /** XGBoost's own model, as JSON. */
  byte[] boost(Task task) {
    NativeLibrary.load("cpu");
    int features = task.plan().treeSlots().length;
    Map<String, Object> parameters = XgboostParameters.of(task.settings(), features);
    parameters.putIfAbsent(
        "nthread",
        gainsFromThreads(task.rows().rows(), features)
            ? Runtime.getRuntime().availableProcessors()
            : 1);
    boolean ranked = XgboostParameters.isRanking(settings);
    try (var fit = new NativeMatrix(task.rows(), task.plan(), true, ranked);
        NativeMatrix validation =
            task.validation() == null
                ? null
                : new NativeMatrix(task.validation(), task.plan(), false, ranked)) {
      Booster booster = XGBoost.train(fit.data, parameters, 0, Map.of(), null, null);
      try {
        var stopping = new EarlyStopping(settings);
        boolean goesOn = true;
        for (int round = 0; round < task.rounds() && goesOn; round++) {
          task.progress().run();
          booster.update(fit.data, round);
          goesOn = validation == null || stopping.goesOnAfter(loss(booster, validation, round));
        }
        if (validation != null) {
          booster.setAttr("best_iteration", Integer.toString(stopping.bestRounds() - 1));
        }
        return booster.toByteArray("json");
      } finally {
        booster.dispose();
      }
    } catch (XGBoostError failure) {
      throw explained(failure);
    }
  }

  public static LeafcastException explained(XGBoostError failure) {
    String reason = String.valueOf(failure.getMessage()).lines().findFirst().orElse("");
    return new LeafcastException(
        "XGBoost failed: " + reason.replaceFirst("^\\[[\\d:]+] \\S+: ", ""), failure);
  }

  /**
   * XGBoost divides rows among its threads, so features beyond some count do not keep them busier.
   */
  private static boolean gainsFromThreads(long rows, int features) {
    return rows * Math.min(features, FEATURES_THAT_COUNT) >= CELLS_FOR_THREADS;
  }

  private static double loss(Booster booster, NativeMatrix rows, int round) throws XGBoostError {
    String report = booster.evalSet(new DMatrix[] {rows.data}, new String[] {"rows"}, round);
    double figure = Cells.number(report.substring(report.lastIndexOf(':') + 1));
    return EarlyStopping.higherIsBetter(
            report.substring(report.lastIndexOf("\trows-") + "\trows-".length()))
        ? -figure
        : figure;
  }
}
