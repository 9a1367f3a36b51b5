package io.leafcast.trainer.internal.training;

import io.leafcast.WrongCallException;
import io.leafcast.model.Model;
import io.leafcast.trainer.TrainingListener;
import io.leafcast.trainer.internal.cluster.Spark;
import io.leafcast.trainer.internal.cluster.SparkSettings;
import io.leafcast.trainer.internal.data.ReadSettings;
import io.leafcast.trainer.internal.data.Table;
import io.leafcast.trainer.internal.features.ColumnSettings;
import io.leafcast.trainer.internal.features.SplitSettings;
import io.leafcast.trainer.internal.settings.Settings;
import io.leafcast.trainer.internal.shards.Input;
import io.leafcast.trainer.internal.trees.Boosting;
import java.nio.file.Path;
import java.util.List;

/** Training in this JVM, with XGBoost. */
public final class LocalTraining {
  private static final String ENGINES = "spark-gbt or spark-xgboost";

  private LocalTraining() {}

  /** Fails on a place that only Spark reads. */
  public static List<Path> paths(List<String> data) {
    return Spark.paths(data, "pass --engine " + ENGINES);
  }

  public static Table open(List<Path> data, Settings settings) {
    return Table.open(data, settings, settings.all(ColumnSettings.LABEL));
  }

  public static Model train(List<Path> data, Settings settings, TrainingListener listener) {
    return train(open(data, settings), settings, listener);
  }

  public static Model train(Table data, Settings settings, TrainingListener listener) {
    SparkSettings.refuseLocally(SparkSettings.FOR_TRAINING, settings, ENGINES);
    if (!settings.get(SparkSettings.ENGINE).equals(SparkSettings.LOCAL)) {
      throw new WrongCallException(
          "--engine "
              + settings.get(SparkSettings.ENGINE)
              + " runs only through leafcast train, or spark-submit");
    }
    List<Path> files = paths(settings.all(SplitSettings.TEST));
    Input test =
        files.isEmpty()
            ? null
            : Input.of(
                Table.open(files, settings.with(ReadSettings.PARTITION, null), data.columns()));
    return Training.train(
        Input.of(data), test, settings, () -> new Boosting(settings, listener::warning), listener);
  }
}
