package io.leafcast.trainer.internal.trees;

import io.leafcast.LeafcastException;
import ml.dmlc.xgboost4j.java.ConfigContext;
import ml.dmlc.xgboost4j.java.XGBoostError;

/** XGBoost's native code, which needs the system's OpenMP library. */
final class NativeLibrary {
  private NativeLibrary() {}

  /** Loads it and silences it for this thread, or says what to install. */
  static void load() {

    try {
      new ConfigContext().setConfig("verbosity", 0);
    } catch (LinkageError | XGBoostError failure) {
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
  }
}
