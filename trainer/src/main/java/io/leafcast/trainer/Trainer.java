package io.leafcast.trainer;

import io.leafcast.LeafcastException;
import io.leafcast.trainer.internal.training.LocalTraining;
import java.nio.file.Path;
import java.util.List;

/** Fits boosted trees, and a logistic regression on their leaves and on the columns. */
public final class Trainer {
  private Trainer() {}

  /** Trains without a word. */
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
    return new TrainingResult(LocalTraining.train(data, options.settings(), listener));
  }
}
