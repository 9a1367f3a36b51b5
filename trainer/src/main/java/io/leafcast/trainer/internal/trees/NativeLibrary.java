package io.leafcast.trainer.internal.trees;

import io.leafcast.LeafcastException;
import ml.dmlc.xgboost4j.java.ConfigContext;
import ml.dmlc.xgboost4j.java.XGBoostError;
import ml.dmlc.xgboost4j.java.XGBoostJNI;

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

  /** Asked for a GPU that is not there, XGBoost would use the CPU without a word. */
  static void requireDevice(String device) {
    if (device.equals("cpu")) {
      return;
    }
    boolean found;
    try {
      found =
          XGBoostJNI.CudaSetDevice(
                  device.matches(".*:\\d{1,3}")
                      ? Integer.parseInt(device.replaceAll(".*:", ""))
                      : 0)
              == 0;
    } catch (LinkageError builtWithoutCuda) {
      found = false;
    }
    if (!found) {
      throw new LeafcastException(
          "--device "
              + device
              + ": XGBoost finds no such GPU; it needs one with its driver, and the"
              + " xgboost4j-spark-gpu jar first on the class path; or pass --device cpu");
    }
  }
}
