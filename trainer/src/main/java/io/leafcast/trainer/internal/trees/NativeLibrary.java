package io.leafcast.trainer.internal.trees;

import static java.util.Objects.requireNonNull;

import io.leafcast.LeafcastException;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import ml.dmlc.xgboost4j.java.ConfigContext;
import ml.dmlc.xgboost4j.java.DMatrix;
import ml.dmlc.xgboost4j.java.XGBoost;
import ml.dmlc.xgboost4j.java.XGBoostError;
import org.jspecify.annotations.Nullable;

/** XGBoost's native code, which needs the system's OpenMP library. */
public final class NativeLibrary {
  private static volatile @Nullable CompletableFuture<Void> loading;

  private NativeLibrary() {}

  /** Begins to unpack and load it, which takes about as long as reading a small file. */
  static synchronized void startLoading() {
    if (loading == null) {
      loading = CompletableFuture.runAsync(NativeLibrary::silence);
    }
  }

  /** Loads it and silences it for this thread, or says what to install. */
  public static void load(String device) {

    try {
      startLoading();
      requireNonNull(loading).join();
    } catch (CompletionException failure) {
      Throwable cause = failure;
      while (cause.getCause() != null) {
        cause = cause.getCause();
      }
      throw new LeafcastException(
          "XGBoost's native library did not load ("
              + cause.getMessage()
              + "); it needs OpenMP (apt install libgomp1, dnf install libgomp or brew install"
              + " libomp) and a java.io.tmpdir that it can be unpacked to and run from",
          failure);
    }
    silence();
    if (!device.equals("cpu")) {
      requireGpu(device);
    }
  }

  private static void silence() {
    try {
      new ConfigContext().setConfig("verbosity", 0);
    } catch (XGBoostError failure) {
      throw LocalBoosting.explained(failure);
    }
  }

  /**
   * Fails unless the device is available. If a GPU is missing, XGBoost silently falls back to the
   * CPU, so this trains a tiny model with its GPU updater, which fails instead.
   */
  private static void requireGpu(String device) {
    try {
      var rows = new DMatrix(new float[] {0, 1}, 2, 1, Float.NaN);
      try {
        rows.setLabel(new float[] {0, 1});
        Map<String, Object> onlyGpu =
            Map.of(
                "device",
                device,
                "updater",
                "grow_gpu_hist",
                "fail_on_invalid_gpu_id",
                1,
                "verbosity",
                0);
        XGBoost.train(rows, onlyGpu, 1, Map.of(), null, null).dispose();
      } finally {
        rows.dispose();
      }
    } catch (XGBoostError refused) {
      throw new LeafcastException(
          "--device "
              + device
              + ": XGBoost finds no such GPU; it needs one with its driver, and the"
              + " xgboost4j-spark-gpu jar first on the class path; or pass --device cpu",
          refused);
    }
  }
}
