package io.leafcast.trainer;

import io.leafcast.ProgressListener;
import io.leafcast.data.FlagText;
import io.leafcast.data.internal.settings.Settings;
import io.leafcast.model.Model;
import io.leafcast.trainer.internal.training.LocalTraining;
import io.leafcast.trainer.internal.training.TrainingSettings;
import java.nio.file.Path;
import java.util.List;

/** Settings from flags, as the command line reads them. */
public final class Flags {
  private Flags() {}

  public static Settings settings(String... flags) {
    return FlagText.parse(TrainingSettings.GROUPS, (Object[]) flags);
  }

  public static Model train(Path file, String... flags) {
    return LocalTraining.train(List.of(file), settings(flags), ProgressListener.SILENT);
  }
}
