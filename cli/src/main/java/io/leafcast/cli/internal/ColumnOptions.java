package io.leafcast.cli.internal;

import io.leafcast.trainer.TrainingOptions;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What the columns of a training file are, where that should not be inferred. */
final class ColumnOptions {
  @Option(
      names = "--positive",
      paramLabel = "VALUE",
      description = "The label's positive value. Default: 1, yes or true, else the rarer.")
  @Nullable String positive;

  @Option(
      names = "--categorical",
      split = ",",
      paramLabel = "COL",
      description = "Columns that are categories even if they look like numbers.")
  List<String> categorical = new ArrayList<>();

  @Option(
      names = "--ignore",
      split = ",",
      paramLabel = "COL",
      description = "Columns to leave out.")
  List<String> ignore = new ArrayList<>();

  @Option(
      names = "--keep",
      split = ",",
      paramLabel = "COL",
      description = "Columns to use even if they look like ids.")
  List<String> keep = new ArrayList<>();

  TrainingOptions training(String label) {
    return TrainingOptions.forLabel(label)
        .positive(positive)
        .categorical(categorical)
        .ignore(ignore)
        .keep(keep);
  }
}
