package io.leafcast.trainer;

import io.leafcast.LeafcastException;
import io.leafcast.data.Rows;
import io.leafcast.data.internal.open.TableSource;
import io.leafcast.data.internal.settings.ColumnSettings;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.data.internal.table.Table;
import io.leafcast.model.Model;
import io.leafcast.model.internal.messages.JavaTerms;
import io.leafcast.trainer.internal.training.LocalTraining;
import java.nio.file.Path;
import java.util.List;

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
}
