package io.leafcast.trainer;

import io.leafcast.trainer.internal.data.ReadOptions;
import io.leafcast.trainer.internal.features.ColumnChoices;
import io.leafcast.trainer.internal.training.Training;
import io.leafcast.trainer.internal.trees.TreeSettings;
import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What to train, and how. Only the label has no default. Setters return this object. */
public final class TrainingOptions {
  private final String label;
  private @Nullable String positive;
  private List<String> categorical = List.of();
  private List<String> ignore = List.of();
  private List<String> keep = List.of();
  private List<Path> test = List.of();
  private ReadOptions reading = ReadOptions.INFER;
  private int rounds = TreeSettings.DEFAULT.rounds();
  private int depth = TreeSettings.DEFAULT.depth();
  private double stepSize = TreeSettings.DEFAULT.stepSize();
  private long seed = TreeSettings.DEFAULT.seed();

  private TrainingOptions(String label) {
    this.label = label;
  }

  /** Options for predicting the named column, which has two values. */
  public static TrainingOptions forLabel(String column) {
    return new TrainingOptions(column);
  }

  /** The label's value whose probability is predicted; null to infer it. */
  public TrainingOptions positive(@Nullable String value) {
    positive = value;
    return this;
  }

  /** Columns that are categories even if they look like numbers. */
  public TrainingOptions categorical(List<String> columns) {
    categorical = List.copyOf(columns);
    return this;
  }

  public TrainingOptions ignore(List<String> columns) {
    ignore = List.copyOf(columns);
    return this;
  }

  /** Columns to use even if they look like ids. */
  public TrainingOptions keep(List<String> columns) {
    keep = List.copyOf(columns);
    return this;
  }

  /** Files to measure on. With none, every fifth row of the data is held out. */
  public TrainingOptions test(List<Path> files) {
    test = List.copyOf(files);
    return this;
  }

  /** The character between cells; null to infer it. */
  public TrainingOptions separator(@Nullable Character separator) {
    reading = new ReadOptions(separator, reading.encoding());
    return this;
  }

  /** The encoding of files that have no byte-order mark; UTF-8 by default. */
  public TrainingOptions encoding(Charset encoding) {
    reading = new ReadOptions(reading.separator(), encoding);
    return this;
  }

  /** The most trees to fit. Early stopping may keep fewer. */
  public TrainingOptions rounds(int rounds) {
    this.rounds = rounds;
    return this;
  }

  public TrainingOptions depth(int depth) {
    this.depth = depth;
    return this;
  }

  public TrainingOptions stepSize(double stepSize) {
    this.stepSize = stepSize;
    return this;
  }

  public TrainingOptions seed(long seed) {
    this.seed = seed;
    return this;
  }

  Training.Settings settings() {
    return new Training.Settings(
        reading,
        new ColumnChoices(label, positive, categorical, ignore, keep),
        test,
        new TreeSettings(rounds, depth, stepSize, seed));
  }
}
