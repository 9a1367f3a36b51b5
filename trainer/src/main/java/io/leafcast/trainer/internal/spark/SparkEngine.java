package io.leafcast.trainer.internal.spark;

import io.leafcast.ProgressListener;
import io.leafcast.data.internal.file.RemoteFiles;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.Model;
import io.leafcast.report.internal.predictions.Predictions;
import java.io.PrintWriter;
import java.util.List;

/** Training and scoring on Spark, which {@code leafcast-spark} provides as a service. */
public interface SparkEngine {
  /** Trains with the engine that the settings name. */
  Model train(List<String> data, Settings settings, ProgressListener listener);

  /** Scores into the table that the settings name; with none, as JSON Lines to {@code out}. */
  void predict(
      Predictions predictions,
      List<String> data,
      Settings settings,
      PrintWriter out,
      ProgressListener listener);

  /** Finds the implementation on the class path. */
  static SparkEngine find() {
    return RemoteFiles.onSpark(SparkEngine.class);
  }
}
