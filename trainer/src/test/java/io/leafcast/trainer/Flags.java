package io.leafcast.trainer;

import io.leafcast.model.Model;
import io.leafcast.trainer.internal.settings.SettingFlags;
import io.leafcast.trainer.internal.settings.Settings;
import io.leafcast.trainer.internal.training.LocalTraining;
import io.leafcast.trainer.internal.training.TrainingSettings;
import java.nio.file.Path;
import java.util.List;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;

/** Settings from flags, as the command line reads them. */
public final class Flags {
  private Flags() {}

  public static Settings settings(String... flags) {
    CommandSpec command = CommandSpec.create();
    var known = new SettingFlags(command, TrainingSettings.GROUPS);
    new CommandLine(command).parseArgs(flags);
    return known.settings();
  }

  public static Model train(Path file, String... flags) {
    return LocalTraining.train(List.of(file), settings(flags), new TrainingListener() {});
  }
}
