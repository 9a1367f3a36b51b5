package io.leafcast.trainer;

import io.leafcast.LeafcastException;
import io.leafcast.ProgressListener;
import io.leafcast.data.Rows;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.Model;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.trainer.internal.backtest.Backtest;
import io.leafcast.trainer.internal.export.FeatureExport;
import io.leafcast.trainer.internal.training.LocalTraining;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Fits boosted trees, and a logistic regression on their leaves and on the columns. */
public final class Trainer {
  private Trainer() {}

  /** Trains on files, and reports nothing. */
  public static TrainingResult train(List<Path> data, TrainingOptions options) {
    return train(data, options, new TrainingListener() {});
  }

  /**
   * Trains on the files, read as one table. The same rows and options give the same model.
   *
   * @throws LeafcastException if the data cannot be read, or does not fit the options
   */
  public static TrainingResult train(
      List<Path> data, TrainingOptions options, TrainingListener listener) {
    return train(Rows.inFiles(data), options, listener);
  }

  /** Trains on rows from memory or from files, and reports nothing. */
  public static TrainingResult train(Rows data, TrainingOptions options) {
    return train(data, options, new TrainingListener() {});
  }

  /**
   * Trains on rows from memory or from files. The same rows and options give the same model.
   *
   * @throws LeafcastException if the rows cannot be read, or do not fit the options
   */
  public static TrainingResult train(
      Rows data, TrainingOptions options, TrainingListener listener) {
    return JavaTerms.call(
        () -> {
          Settings settings = options.settings();
          Table table = data.source().open(settings, settings.all(ColumnSettings.LABEL));
          Rows test = options.testRows();
          TableSource testRows = test == null ? null : test.source();
          Model model =
              LocalTraining.train(table, testRows, settings, JavaTerms.reworded(listener));
          model.provenance().warnings().forEach(listener::warning);
          return new TrainingResult(model);
        });
  }

  /**
   * Replays the rows period by period, as {@code leafcast backtest} does. The options must name a
   * time column.
   *
   * @param from the start of the first period; null for halfway through the rows
   */
  public static BacktestResult backtest(
      Rows data, TrainingOptions options, Duration every, @Nullable Instant from) {
    return JavaTerms.call(
        () -> {
          Settings settings =
              options
                  .settings()
                  .with(Backtest.EVERY, every.toSeconds() + "s")
                  .with(Backtest.FROM, from);
          return new BacktestResult(
              Backtest.run(
                  data.source().open(settings, settings.all(ColumnSettings.LABEL)),
                  settings,
                  ProgressListener.SILENT));
        });
  }

  /**
   * Writes the rows with their history features and derived fields, as {@code leafcast features}
   * does, and returns the file of their definitions.
   *
   * @param file ends in .parquet or .csv, and is replaced if it exists
   */
  public static Path exportFeatures(Rows data, TrainingOptions options, Path file) {
    Settings settings = options.settings();
    return JavaTerms.call(
        () ->
            FeatureExport.write(
                    data.source().open(settings, settings.all(ColumnSettings.LABEL)),
                    settings,
                    file,
                    ProgressListener.SILENT)
                .definitions());
  }
}
