package io.leafcast.trainer.internal.training;

import io.leafcast.LeafcastException;
import io.leafcast.model.Model;
import io.leafcast.trainer.TrainingListener;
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
  private LocalTraining() {}

  public static Table open(List<Path> data, Settings settings) {
    return Table.open(data, settings, settings.all(ColumnSettings.LABEL));
  }

  public static Model train(List<Path> data, Settings settings, TrainingListener listener) {
    return train(open(data, settings), settings, listener);
  }

  public static Model train(Table data, Settings settings, TrainingListener listener) {
    List<Path> files = settings.all(SplitSettings.TEST);
    Input test =
        files.isEmpty()
            ? null
            : Input.of(
                Table.open(files, settings.with(ReadSettings.PARTITION, null), data.columns()));
    if (test != null
        && data.shape() == Table.Shape.NO_HEADER
        && test.heading().columns().size() != data.columns().size()) {
      throw new LeafcastException(
          test.heading().name()
              + " and "
              + data.name()
              + " have no header, and so need the same count of columns");
    }
    return new Model(
        new Training(settings, new Boosting(settings, listener::warning), listener)
            .run(Input.of(data), test));
  }
}
