package io.leafcast.trainer.internal.training;

import io.leafcast.ProgressListener;
import io.leafcast.WrongCallException;
import io.leafcast.data.internal.file.ReadSettings;
import io.leafcast.data.internal.file.RemoteFiles;
import io.leafcast.data.internal.open.PrefetchedTable;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.open.Tables;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.Model;
import io.leafcast.trainer.internal.dataset.SplitSettings;
import io.leafcast.trainer.internal.dataset.TrainingInput;
import io.leafcast.trainer.internal.spark.SparkSettings;
import io.leafcast.trainer.internal.trees.LocalBoosting;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Training in this JVM, with XGBoost. */
public final class LocalTraining {
  private static final String ENGINES = "spark-gbt or spark-xgboost";

  private LocalTraining() {}

  /** Converts data locations to local paths, and fails on one that only Spark can read. */
  public static List<Path> paths(List<String> data) {
    return RemoteFiles.paths(data, "pass --engine " + ENGINES);
  }

  public static Table open(List<Path> data, Settings settings) {
    return new PrefetchedTable(Tables.open(data, settings, settings.all(ColumnSettings.LABEL)));
  }

  public static Model train(List<Path> data, Settings settings, ProgressListener listener) {
    return train(open(data, settings), null, settings, listener);
  }

  /** Trains a model. With no test rows here or in the settings, part of the data is held out. */
  public static Model train(
      Table data, @Nullable TableSource testRows, Settings settings, ProgressListener listener) {
    List<Path> files = paths(settings.all(SplitSettings.TEST));
    TableSource source = files.isEmpty() ? testRows : TableSource.of(files);
    SparkSettings.refuseLocally(SparkSettings.FOR_TRAINING, settings, ENGINES);
    if (!settings.get(SparkSettings.ENGINE).equals(SparkSettings.LOCAL)) {
      throw new WrongCallException(
          "--engine "
              + settings.get(SparkSettings.ENGINE)
              + " runs only through leafcast train, or spark-submit");
    }
    Table test =
        source == null
            ? null
            : source.open(settings.with(ReadSettings.PARTITION, null), data.columns());
    return Training.train(
        TrainingInput.local(data, test), settings, () -> new LocalBoosting(settings), listener);
  }
}
