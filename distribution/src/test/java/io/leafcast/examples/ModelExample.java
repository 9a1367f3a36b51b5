package io.leafcast.examples;

import io.leafcast.model.Model;
import io.leafcast.model.Prediction;
import io.leafcast.model.Scorer;
import io.leafcast.trainer.Trainer;
import io.leafcast.trainer.TrainingOptions;
import io.leafcast.trainer.TrainingResult;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** The examples of docs/training.md and docs/records.md. */
public final class ModelExample {
  private ModelExample() {}

  public static void train(Path data, Path file) {
    TrainingResult result =
        Trainer.train(List.of(data), TrainingOptions.forLabel("clicked").depth(5));
    result.model().save(file);
  }

  public static Prediction score(Path file) {
    Scorer scorer = Model.load(file).newScorer();
    Prediction prediction = scorer.score(Map.of("device", "phone", "age", 31));
    return prediction;
  }
}
